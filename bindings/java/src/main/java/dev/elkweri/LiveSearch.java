package dev.elkweri;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.JavascriptException;
import org.openqa.selenium.JavascriptExecutor;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WrapsDriver;
import org.openqa.selenium.WrapsElement;

/** Runs the core's live search: it hands out scripts, and the driver executes them. */
final class LiveSearch {
  /**
   * An element that the page drops during a script is gone at the next try. A stale start stays
   * stale.
   */
  private static final int STALE_TRIES = 20;

  private static final long PAUSE_MILLISECONDS = 50;
  private final SearchContext context;
  private final List<Query> chain;
  private final String goal;
  final WebDriver driver;

  /** The core's last step. */
  Map<?, ?> step;

  LiveSearch(SearchContext context, List<Query> chain, String goal) {
    this.context = unwrapped(context);
    this.chain = chain;
    this.goal = goal;
    driver = driverOf(this.context);
  }

  static SearchContext unwrapped(SearchContext context) {
    if (context instanceof WrapsElement) {
      return unwrapped(((WrapsElement) context).getWrappedElement());
    }
    return context instanceof WebDriver && context instanceof WrapsDriver
        ? unwrapped(((WrapsDriver) context).getWrappedDriver())
        : Watched.target(context);
  }

  static WebDriver driverOf(SearchContext context) {
    return context instanceof WebDriver
        ? (WebDriver) context
        : ((WrapsDriver) context).getWrappedDriver();
  }

  static List<?> execute(SearchContext context, String script, List<WebElement> elements) {
    return (List<?>)
        ((JavascriptExecutor) driverOf(context))
            .executeScript(script, context instanceof WebDriver ? null : context, elements);
  }

  static void pause() {
    try {
      Thread.sleep(PAUSE_MILLISECONDS);
    } catch (InterruptedException interruption) {
      Thread.currentThread().interrupt();
      throw new WebDriverException(interruption);
    }
  }

  private Object core(Object reply, boolean explain) {
    String kind =
        context instanceof WebDriver
            ? "driver"
            : context instanceof WebElement ? "element" : "shadow";
    return Core.ask(
        "call",
        "live",
        "chain",
        Query.sources(chain),
        "context",
        kind,
        "goal",
        goal,
        "reply",
        reply,
        "explain",
        explain);
  }

  private List<?> run(Object script) {
    for (int tries = 1; ; tries++) {
      try {
        return execute(context, (String) script, List.of());
      } catch (JavascriptException | StaleElementReferenceException error) {
        // A script also fails if the browser goes to another page meanwhile.
        if (tries == STALE_TRIES) {
          throw error;
        }
      }
    }
  }

  /** The matches now, if the goal is met. */
  List<WebElement> attempt() {
    List<?> result = List.of();
    for (step = (Map<?, ?>) core(null, false);
        step.get("step").equals("script");
        step = (Map<?, ?>) core(result.get(0), false)) {
      result = run(step.get("script"));
    }
    if (step.get("step").equals("driver")) {
      String value = (String) step.get("value");
      return context.findElements(
          step.get("by").equals("xpath") ? By.xpath(value) : By.cssSelector(value));
    }
    List<WebElement> found = new ArrayList<>();
    for (Object place : step.containsKey("elements") ? (List<?>) step.get("elements") : List.of()) {
      found.add((WebElement) ((List<?>) result.get(1)).get(((Long) place).intValue()));
    }
    return found;
  }

  /** The matches, once there is any or the driver's implicit wait is over. */
  List<WebElement> matches() {
    long started = System.nanoTime();
    List<WebElement> found = attempt();
    if (found.isEmpty() && !step.get("step").equals("driver")) {
      long patience = driver.manage().timeouts().getImplicitWaitTimeout().toNanos();
      while (found.isEmpty() && System.nanoTime() - started < patience) {
        pause();
        found = attempt();
      }
    }
    return found;
  }

  String explain() {
    return (String) core(run(core(null, true)).get(0), true);
  }
}
