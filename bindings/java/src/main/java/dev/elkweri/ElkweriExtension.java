package dev.elkweri;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.LifecycleMethodExecutionExceptionHandler;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/**
 * Tells a {@linkplain Elkweri#watch watched} driver where each JUnit test starts and how it ends,
 * and adds the diagnosis to a failure before the teardown.
 */
public final class ElkweriExtension
    implements BeforeEachCallback,
        AfterEachCallback,
        TestExecutionExceptionHandler,
        LifecycleMethodExecutionExceptionHandler {
  /**
   * JUnit closes this after the last test. A build tool no longer shows what a shutdown hook
   * prints.
   */
  @SuppressWarnings("deprecation") // Before 5.13, JUnit closes only a CloseableResource.
  private static final class Summary
      implements AutoCloseable, ExtensionContext.Store.CloseableResource {
    @Override
    public void close() {
      Watch.closeAll();
    }
  }

  /** Is called by JUnit. */
  public ElkweriExtension() {}

  @Override
  public void beforeEach(ExtensionContext context) {
    context
        .getRoot()
        .getStore(ExtensionContext.Namespace.GLOBAL)
        .getOrComputeIfAbsent(Summary.class, key -> new Summary());
    String method = context.getRequiredTestMethod().getName();
    String invocation = context.getUniqueId().replaceAll(".*invocation:(#\\d+)]$|.+", "$1");
    Watch.current()
        .tell(
            "event",
            "begin",
            "test",
            context.getRequiredTestClass().getName() + "." + method + invocation);
  }

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    throw failure instanceof TestAbortedException
        ? failure
        : Diagnosis.added(failure, Watch.current().tell("event", "failed"));
  }

  @Override
  public void handleBeforeEachMethodExecutionException(ExtensionContext context, Throwable failure)
      throws Throwable {
    handleTestExecutionException(context, failure);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Throwable failure = context.getExecutionException().orElse(null);
    Watch.current()
        .tell(
            "event",
            "end",
            "passed",
            failure instanceof TestAbortedException ? null : Boolean.valueOf(failure == null));
  }
}
