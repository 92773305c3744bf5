package dev.elkweri;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails a JUnit 5 test that went on with a candidate. An exploring run registers it by itself. */
public final class ExploringExtension implements AfterEachCallback {
  /** Is called by JUnit. */
  public ExploringExtension() {}

  @Override
  public void afterEach(ExtensionContext context) {
    Throwable earlier = context.getExecutionException().orElse(null);
    AssertionError failure = earlier == null ? Watch.judge() : null;
    if (failure != null) {
      throw failure;
    }
  }
}
