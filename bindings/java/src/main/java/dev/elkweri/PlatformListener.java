package dev.elkweri;

import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/** Tells of the tests of JUnit 5, and of any other engine on its platform. It registers itself. */
public final class PlatformListener implements TestExecutionListener {
  private static final Pattern NUMBER = Pattern.compile("(?<=:)#\\d+(?=])");

  private static final String DETECTION = "junit.jupiter.extensions.autodetection.";
  private volatile TestPlan plan;

  /** Is called by JUnit. */
  public PlatformListener() {}

  @Override
  public void testPlanExecutionStarted(TestPlan started) {
    plan = started;
    // A listener cannot fail a test, but an extension can.
    if (Run.EXPLORES
        && canDetectOneExtension()
        && started.getConfigurationParameters().get(DETECTION + "enabled").isEmpty()) {
      System.setProperty(DETECTION + "enabled", "true");
      System.setProperty(DETECTION + "include", "dev.elkweri.ExploringExtension");
    }
  }

  /** Before 5.12, JUnit would register the extensions of every jar. */
  private static boolean canDetectOneExtension() {
    try {
      Class<?> constants = Class.forName("org.junit.jupiter.engine.Constants");
      return constants.getField("EXTENSIONS_AUTODETECTION_INCLUDE_PROPERTY_NAME") != null;
    } catch (ReflectiveOperationException older) {
      return false;
    }
  }

  /** Cucumber calls the first row of every outline "Example #1.1". */
  private String nameOf(TestIdentifier test) {
    String name = test.getLegacyReportingName();
    if (test.getUniqueId().contains("/[example:") && plan != null) {
      Optional<TestIdentifier> parent = plan.getParent(test);
      for (; parent.isPresent(); parent = plan.getParent(parent.get())) {
        name = parent.get().getDisplayName() + "::" + name;
      }
    }
    return name;
  }

  @Override
  public void executionStarted(TestIdentifier test) {
    TestSource source = test.getSource().orElse(null);
    if (test.isTest() && source instanceof MethodSource) {
      MethodSource method = (MethodSource) source;
      String numbers =
          NUMBER
              .matcher(test.getUniqueId())
              .results()
              .map(MatchResult::group)
              .collect(Collectors.joining());
      Watch.begin(
          this,
          method.getClassName() + "." + method.getMethodName() + numbers,
          typeOf(method),
          method.getMethodName());
    } else if (test.isTest()) {
      Watch.begin(this, nameOf(test), null, null);
    }
  }

  /** Another engine may name a class that is none. */
  private static Class<?> typeOf(MethodSource method) {
    try {
      return method.getJavaClass();
    } catch (RuntimeException | LinkageError missing) {
      return null;
    }
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    if (test.isTest()) {
      TestExecutionResult.Status status = result.getStatus();
      Watch.end(
          this,
          status == TestExecutionResult.Status.ABORTED
              ? null
              : Boolean.valueOf(status == TestExecutionResult.Status.SUCCESSFUL));
    }
  }

  @Override
  public void testPlanExecutionFinished(TestPlan finished) {
    Run.close();
  }
}
