package dev.elkweri;

import io.cucumber.plugin.ConcurrentEventListener;
import io.cucumber.plugin.event.EventPublisher;
import io.cucumber.plugin.event.Node;
import io.cucumber.plugin.event.Status;
import io.cucumber.plugin.event.TestCase;
import io.cucumber.plugin.event.TestCaseFinished;
import io.cucumber.plugin.event.TestCaseStarted;
import io.cucumber.plugin.event.TestRunFinished;
import io.cucumber.plugin.event.TestSourceParsed;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells of Cucumber's scenarios, where no other listener does: {@code
 * cucumber.plugin=dev.elkweri.CucumberPlugin}.
 */
public final class CucumberPlugin implements ConcurrentEventListener {
  /**
   * The number of each scenario or row among those of its feature that have the same name. A line
   * would not do, since it moves with every edit.
   */
  private final Map<List<Object>, Integer> numbers = new ConcurrentHashMap<>();

  /** Is called by Cucumber. */
  public CucumberPlugin() {}

  private void number(URI feature, Node node, String outline, Map<String, Integer> counts) {
    boolean isNamed = node instanceof Node.Scenario || node instanceof Node.ScenarioOutline;
    String name = isNamed ? node.getName().orElse("") : outline;
    if (node instanceof Node.Container) {
      ((Node.Container<?>) node).elements().forEach(part -> number(feature, part, name, counts));
    } else {
      int line = node.getLocation().getLine();
      numbers.put(List.of(feature, line, name), counts.merge(name, 1, Integer::sum));
    }
  }

  /**
   * The first of several with one name keeps it, and so does a row whose values are in its name.
   */
  private String nameOf(TestCase test) {
    List<Object> place = List.of(test.getUri(), test.getLocation().getLine(), test.getName());
    int number = numbers.getOrDefault(place, 1);
    String file = test.getUri().toString().replaceAll(".*[/:]", "");
    return file + "::" + test.getName() + (number == 1 ? "" : " #" + number);
  }

  @Override
  public void setEventPublisher(EventPublisher events) {
    events.registerHandlerFor(
        TestSourceParsed.class,
        event -> {
          Map<String, Integer> counts = new HashMap<>();
          event.getNodes().forEach(node -> number(event.getUri(), node, "", counts));
        });
    events.registerHandlerFor(
        TestCaseStarted.class, event -> Watch.begin(this, nameOf(event.getTestCase()), null, null));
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
    events.registerHandlerFor(TestRunFinished.class, event -> Run.close());
  }
}
