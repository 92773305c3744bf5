package dev.elkweri;

import java.util.List;
import org.testng.IConfigurationListener;
import org.testng.IExecutionListener;
import org.testng.IInvokedMethod;
import org.testng.IInvokedMethodListener;
import org.testng.ITestContext;
import org.testng.ITestListener;
import org.testng.ITestNGMethod;
import org.testng.ITestResult;
import org.testng.xml.XmlTest;

/**
 * Tells of TestNG's tests. It registers itself. TestNG 6 has no default methods, so this has each
 * method of its interfaces.
 */
public final class TestNgListener
    implements ITestListener, IConfigurationListener, IInvokedMethodListener, IExecutionListener {
  /** The test that this thread has begun. From TestNG 7 on, its set-up is a part of it. */
  private static final ThreadLocal<ITestNGMethod> BEGUN = new ThreadLocal<>();

  /** Is called by TestNG. */
  public TestNgListener() {}

  private static void begin(ITestNGMethod test) {
    if (BEGUN.get() == null) {
      BEGUN.set(test);
      String name = test.getRealClass().getName() + "." + test.getMethodName();
      name += row(test) + sibling("instance", instance(test)) + sibling("listing", listing(test));
      Watch.begin(TestNgListener.class, name, test.getRealClass(), test.getMethodName());
    }
  }

  /** The first of several tests with one name keeps that name. */
  private static String sibling(String kind, int before) {
    return before == 0 ? "" : " (" + kind + " " + (before + 1) + ")";
  }

  private static String row(ITestNGMethod test) {
    boolean isDataDriven;
    try {
      isDataDriven = test.isDataDriven();
    } catch (NoSuchMethodError inTestNg6) {
      isDataDriven = test.getConstructorOrMethod().getParameterTypes().length > 0;
    }
    return isDataDriven ? "#" + (test.getCurrentInvocationCount() + 1) : "";
  }

  /** How many instances of its class a {@code @Factory} has made before the test's. */
  @SuppressWarnings("deprecation")
  private static int instance(ITestNGMethod test) {
    long[] codes = test.getInstanceHashCodes();
    Object instance = test.getInstance();
    if (codes == null || codes.length < 2 || instance == null) {
      return 0;
    }
    for (int place = 0; place < codes.length; place++) {
      if (codes[place] == instance.hashCode()) {
        return place;
      }
    }
    return 0;
  }

  /** How many earlier {@code <test>} elements of the suite list its class too. */
  private static int listing(ITestNGMethod test) {
    XmlTest present = test.getXmlTest();
    List<XmlTest> all = present == null ? List.of() : present.getSuite().getTests();
    String name = test.getRealClass().getName();
    return (int)
        all.stream()
            .takeWhile(earlier -> !earlier.getName().equals(present.getName()))
            .filter(
                earlier -> earlier.getXmlClasses().stream().anyMatch(c -> c.getName().equals(name)))
            .count();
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
  public void afterInvocation(IInvokedMethod method, ITestResult result) {
    AssertionError failure = method.isTestMethod() && result.isSuccess() ? Watch.judge() : null;
    if (failure != null) {
      result.setStatus(ITestResult.FAILURE);
      result.setThrowable(failure);
    }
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
    Run.close();
  }

  @Override
  public void onExecutionStart() {}

  @Override
  public void onStart(ITestContext context) {}

  @Override
  public void onFinish(ITestContext context) {}

  @Override
  public void beforeInvocation(IInvokedMethod method, ITestResult result) {}

  @Override
  public void onConfigurationSuccess(ITestResult result) {}

  @Override
  public void onConfigurationSkip(ITestResult result) {}
}
