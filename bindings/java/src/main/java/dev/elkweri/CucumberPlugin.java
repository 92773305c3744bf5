package dev.elkweri;

import io.cucumber.plugin.ConcurrentEventListener;
import io.cucumber.plugin.event.EventPublisher;
import io.cucumber.plugin.event.Status;
import io.cucumber.plugin.event.TestCaseFinished;
import io.cucumber.plugin.event.TestCaseStarted;
import io.cucumber.plugin.event.TestRunFinished;

/**
 * Tells of Cucumber's scenarios, where no other listener does: {@code
 * cucumber.plugin=dev.elkweri.CucumberPlugin}.
 */
public final class CucumberPlugin implements ConcurrentEventListener {
  /** Is called by Cucumber. */
  public CucumberPlugin() {}

  @Override
  public void setEventPublisher(EventPublisher events) {
    events.registerHandlerFor(
        TestCaseStarted.class,
        event -> {
          String file = event.getTestCase().getUri().toString().replaceAll(".*[/:]", "");
          Watch.begin(this, file + "::" + event.getTestCase().getName(), null, null);
        });
    events.registerHandlerFor(
        TestCaseFinished.class,
        event -> {
          Status status = event.getResult().getStatus();
          Watch.end(
              this,
              (status == Status.PASSED || status == Status.FAILED)
                  ? Boolean.valueOf(status == Status.PASSED)
                  : null);
        });
    events.registerHandlerFor(TestRunFinished.class, event -> Watch.closeAll());
  }
}
