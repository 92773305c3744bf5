package dev.elkweri;

import org.testng.IConfigurationListener;
import org.testng.IExecutionListener;
import org.testng.ITestListener;
import org.testng.ITestNGMethod;
import org.testng.ITestResult;

/** Tells of TestNG's tests. It registers itself. */
public final class TestNgListener
    implements ITestListener, IConfigurationListener, IExecutionListener {
  /** The test that this thread has begun. Its {@code @BeforeMethod} is a part of it. */
  private static final ThreadLocal<ITestNGMethod> BEGUN = new ThreadLocal<>();

  /** Is called by TestNG. */
  public TestNgListener() {}

  private static void begin(ITestNGMethod test) {
    if (BEGUN.get() == null) {
      BEGUN.set(test);
      String number = test.isDataDriven() ? "#" + (test.getCurrentInvocationCount() + 1) : "";
      Watch.begin(
          TestNgListener.class,
          test.getRealClass().getName() + "." + test.getMethodName() + number,
          test.getRealClass(),
          test.getMethodName());
    }
  }

  private static void end(Boolean passed) {
    BEGUN.remove();
    Watch.end(TestNgListener.class, passed);
  }

  @Override
  public void beforeConfiguration(ITestResult setUp, ITestNGMethod test) {
    if (test != null && setUp.getMethod().isBeforeMethodConfiguration()) {
      begin(test);
    }
  }

  @Override
  public void onConfigurationFailure(ITestResult result) {
    end(false);
  }

  @Override
  public void onTestStart(ITestResult result) {
    begin(result.getMethod());
  }

  @Override
  public void onTestSuccess(ITestResult result) {
    end(true);
  }

  @Override
  public void onTestFailure(ITestResult result) {
    end(false);
  }

  @Override
  public void onTestFailedButWithinSuccessPercentage(ITestResult result) {
    end(false);
  }

  @Override
  public void onTestSkipped(ITestResult result) {
    end(null);
  }

  @Override
  public void onExecutionFinish() {
    Watch.closeAll();
  }
}
