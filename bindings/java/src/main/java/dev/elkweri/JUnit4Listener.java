package dev.elkweri;

import org.junit.runner.Description;
import org.junit.runner.Result;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;

/** Tells of JUnit 4's tests. Name it as Surefire's property {@code listener}. */
@RunListener.ThreadSafe
public final class JUnit4Listener extends RunListener {
  /** Is called by the build tool. */
  public JUnit4Listener() {}

  @Override
  public void testStarted(Description test) {
    Watch.begin(
        this,
        test.getClassName() + "." + test.getMethodName(),
        test.getTestClass(),
        test.getMethodName());
  }

  @Override
  public void testFailure(Failure failure) {
    Watch.end(this, false);
  }

  @Override
  public void testAssumptionFailure(Failure failure) {
    Watch.end(this, null);
  }

  @Override
  public void testFinished(Description test) {
    Watch.end(this, true);
  }

  @Override
  public void testRunFinished(Result result) {
    Run.close();
  }
}
