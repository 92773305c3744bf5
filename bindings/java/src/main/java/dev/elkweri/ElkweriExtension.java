package dev.elkweri;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/**
 * Adds the diagnosis of a {@linkplain Elkweri#watch watched} driver to a JUnit 5 failure. Without
 * it, {@link PlatformListener} prints that.
 */
public final class ElkweriExtension
    implements BeforeEachCallback,
        AfterEachCallback,
        TestExecutionExceptionHandler,
        LifecycleMethodExecutionExceptionHandler {
  /** Is called by JUnit. */
  public ElkweriExtension() {}

  @Override
  public void beforeEach(ExtensionContext context) {
    Class<?> type = context.getRequiredTestClass();
    String method = context.getRequiredTestMethod().getName();
    String invocation = context.getUniqueId().replaceAll(".*invocation:(#\\d+)]$|.+", "$1");
    Watch.begin(ElkweriExtension.class, type.getName() + "." + method + invocation, type, method);
  }

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    if (!(failure instanceof TestAbortedException)) {
      Watch.failed(failure);
    }
    throw failure;
  }

  @Override
  public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    handleTestExecutionException(context, failure);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Throwable failure = context.getExecutionException().orElse(null);
    AssertionError explored = failure == null ? Watch.judge() : null;
    Watch.end(
        ElkweriExtension.class,
        failure instanceof TestAbortedException ? null : Boolean.valueOf(failure == null));
    if (explored != null) {
      throw explored;
    }
  }
}
