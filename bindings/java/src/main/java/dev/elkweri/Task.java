package dev.elkweri;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.openqa.selenium.BuildInfo;
import org.openqa.selenium.By;
import org.openqa.selenium.InvalidElementStateException;
import org.openqa.selenium.JavascriptExecutor;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.TimeoutException;
import org.openqa.selenium.UnhandledAlertException;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Interactive;
import org.openqa.selenium.interactions.KeyInput;
import org.openqa.selenium.interactions.Sequence;
import org.openqa.selenium.remote.RemoteWebElement;

/**
 * The loop that runs the core's conversation: it hands out commands, and the driver executes them.
 */
final class Task {
  private static final AtomicLong NUMBERS = new AtomicLong();
  private static final String SELENIUM = new BuildInfo().getReleaseLabel();
  private final SearchContext context;
  private final WebDriver driver;
  private final List<Way.Written> queries = new ArrayList<>();
  private final Map<Object, SearchContext> nodes = new HashMap<>();

  /** What the call gave. */
  Object value;

  List<WebElement> elements;

  private Task(List<Way> ways) {
    context = ways.get(0).context;
    driver = ways.get(0).driver();
    for (Way way : ways) {
      nodes.put(nodes.isEmpty() ? "start" : "target", way.context);
      queries.addAll(way.queries());
    }
  }

  static void checkSelenium() {
    if (SELENIUM.matches("([23]\\.|4\\.([0-9]|1[0-3])\\.).*")) {
      throw new UnsupportedOperationException(
          "elkweri needs Selenium 4.14 or later, and this is " + SELENIUM);
    }
  }

  /** The second way is the target of a drag. */
  static Task run(List<Way> ways, Map<String, Object> request) {
    checkSelenium();
    Task task = new Task(ways);
    request.putAll(Map.of("path", ways.get(0).described(), "watched", Hook.isOn(task.driver)));
    List<Object> sources =
        task.queries.stream().map(own -> own.source).collect(Collectors.toList());
    long number = NUMBERS.incrementAndGet();
    long started = System.nanoTime();
    Map<?, ?> step =
        (Map<?, ?>)
            Core.ask("call", "begin", "task", number, "queries", sources, "request", request);
    RuntimeException failure = null;
    while (step.get("next").equals("send") || step.get("next").equals("sleep")) {
      Map<String, Object> reply;
      try {
        reply = task.execute(step);
      } catch (RuntimeException | IOException | InterruptedException error) {
        if (error instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
        boolean isForeign = !(error instanceof WebDriverException);
        Object message = isForeign ? error : ((WebDriverException) error).getRawMessage();
        reply =
            Json.of(
                "error",
                error.getClass().getSimpleName(),
                "message",
                "" + message,
                "foreign",
                isForeign);
        if (!"alert".equals(step.get("command"))) {
          failure =
              error instanceof RuntimeException
                  ? (RuntimeException) error
                  : new WebDriverException(error);
        }
      }
      double seconds = (System.nanoTime() - started) / 1e9;
      step =
          (Map<?, ?>)
              Core.ask("call", "resume", "task", number, "reply", reply, "seconds", seconds);
    }
    String message = (String) step.get("message");
    switch (String.valueOf(step.get("kind"))) {
      case "null":
        task.value = step.get("value");
        task.elements = task.known(step.get("elements"));
        return task;
      case "assertion":
        throw new AssertionError(message);
      case "timeout":
        throw new TimeoutException(message);
      case "missing":
        throw new NoSuchElementException(message);
      case "refused":
        throw new InvalidElementStateException(message);
      case "alert":
        throw new UnhandledAlertException(message);
      default:
        throw failure == null ? new WebDriverException(message) : failure;
    }
  }

  private List<WebElement> known(Object ids) {
    return ((List<?>) ids)
        .stream().map(id -> (WebElement) nodes.get(id)).collect(Collectors.toList());
  }

  private Map<String, Object> carrying(Object text, List<?> carried) {
    List<String> ids = new ArrayList<>();
    for (Object element : carried) {
      ids.add(((RemoteWebElement) Way.unwrapped((WebElement) element)).getId());
      nodes.put(ids.get(ids.size() - 1), (WebElement) element);
    }
    return Json.of("value", text, "elements", ids);
  }

  private Map<String, Object> execute(Map<?, ?> step) throws IOException, InterruptedException {
    SearchContext start = nodes.get(step.get("start"));
    WebElement element = (WebElement) nodes.get(step.get("element"));
    Object given = null;
    switch (String.valueOf(step.get("command"))) {
      case "script":
        List<?> both =
            (List<?>)
                ((JavascriptExecutor) driver)
                    .executeScript((String) step.get("script"), start, known(step.get("elements")));
        return both == null ? Map.of() : carrying(both.get(0), (List<?>) both.get(1));
      case "find":
        String text = (String) step.get("value");
        By by = step.get("by").equals("xpath") ? By.xpath(text) : By.cssSelector(text);
        return carrying(null, Hook.unheard(() -> context.findElements(by)));
      case "click":
        element.click();
        break;
      case "text":
        given = element.getText();
        break;
      case "keys":
        element.sendKeys((String) step.get("text"));
        break;
      case "actions":
        ((Interactive) driver).perform(Json.objects(step.get("actions"), Encoded::new));
        break;
      case "frame":
        if (element == null) {
          driver.switchTo().parentFrame();
        } else {
          driver.switchTo().frame(element);
        }
        break;
      case "window":
        driver.switchTo().window(driver.getWindowHandle());
        break;
      case "alert":
        driver.switchTo().alert();
        break;
      case "implicit_wait":
        given = driver.manage().timeouts().getImplicitWaitTimeout().toMillis();
        break;
      case "read":
        given =
            Base64.getEncoder()
                .encodeToString(Files.readAllBytes(Path.of((String) step.get("path"))));
        break;
      case "searched":
        Way.Written query = queries.get(((Long) step.get("query")).intValue());
        Map<Object, Object> search = new HashMap<>((Map<?, ?>) step.get("event"));
        search.putAll(query.pair);
        given =
            Watch.current()
                .searched(driver, start, known(step.get("elements")), search, query.calls);
        break;
      case "typed":
        Watch.current().tell("event", "typed", "text", step.get("text"));
        break;
      default:
        Thread.sleep((long) (1000 * ((Number) step.get("seconds")).doubleValue()));
    }
    return Json.of("value", given);
  }

  /** Actions that are already in WebDriver's form. */
  private static final class Encoded extends Sequence {
    private final Map<String, Object> actions = new HashMap<>();

    Encoded(Map<?, ?> own) {
      super(new KeyInput("unused"), 0);
      own.forEach((key, value) -> actions.put((String) key, value));
    }

    @Override
    public Map<String, Object> encode() {
      return actions;
    }

    @Override
    public Map<String, Object> toJson() {
      return actions;
    }
  }
}
