package dev.elkweri;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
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

  /** A driver has one current frame, so the calls of several threads take turns on it. */
  private static final Map<WebDriver, ReentrantLock> TURNS =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final long number = NUMBERS.incrementAndGet();
  private final long started = System.nanoTime();

  /** The driver's errors, by their messages. */
  private final Map<String, RuntimeException> errors = new HashMap<>();

  private final WebDriver driver;
  private final List<Way.Written> written = new ArrayList<>();
  private final Map<Object, SearchContext> nodes = new HashMap<>();

  /** What the call gave. */
  Object value;

  List<WebElement> elements;

  private Task(List<Way> ways) {
    driver = ways.get(0).driver();
    for (Way way : ways) {
      nodes.put(nodes.isEmpty() ? "start" : "target", way.context);
      written.addAll(way.written);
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
        task.written.stream()
            .map(search -> search.source)
            .filter(Objects::nonNull)
            .collect(Collectors.toList());
    Map<?, ?> step =
        task.takeTurn(
            () ->
                (Map<?, ?>)
                    Core.ask(
                        "call",
                        "begin",
                        "task",
                        task.number,
                        "queries",
                        sources,
                        "request",
                        request));
    while (step.get("next").equals("sleep")) {
      Map<String, Object> reply = task.sleep(((Number) step.get("seconds")).doubleValue());
      step = task.takeTurn(() -> task.resume(reply));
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
        throw task.errors.getOrDefault(message, new WebDriverException(message));
    }
  }

  /** Executes commands until the core pauses or is done, and returns that step. */
  private Map<?, ?> takeTurn(Supplier<Map<?, ?>> first) {
    ReentrantLock turn = TURNS.computeIfAbsent(driver, unused -> new ReentrantLock(true));
    turn.lock();
    try {
      Map<?, ?> step = first.get();
      while (step.get("next").equals("send")) {
        step = resume(replyTo(step));
      }
      return step;
    } finally {
      turn.unlock();
    }
  }

  private Map<?, ?> resume(Map<String, Object> reply) {
    double seconds = (System.nanoTime() - started) / 1e9;
    return (Map<?, ?>)
        Core.ask("call", "resume", "task", number, "reply", reply, "seconds", seconds);
  }

  private Map<String, Object> sleep(double seconds) {
    try {
      Thread.sleep((long) (1000 * seconds));
      return Map.of();
    } catch (InterruptedException error) {
      Thread.currentThread().interrupt();
      return failed(error);
    }
  }

  private Map<String, Object> replyTo(Map<?, ?> step) {
    try {
      return execute(step);
    } catch (RuntimeException | IOException error) {
      return failed(error);
    }
  }

  private Map<String, Object> failed(Exception error) {
    boolean isForeign = !(error instanceof WebDriverException);
    String message =
        String.valueOf(isForeign ? error : ((WebDriverException) error).getRawMessage());
    errors.put(
        message,
        error instanceof RuntimeException
            ? (RuntimeException) error
            : new WebDriverException(error));
    return Json.of(
        "error", error.getClass().getSimpleName(), "message", message, "foreign", isForeign);
  }

  private static By by(String strategy, String value) {
    switch (strategy) {
      case "xpath":
        return By.xpath(value);
      case "link text":
        return By.linkText(value);
      case "partial link text":
        return By.partialLinkText(value);
      default:
        return By.cssSelector(value);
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

  private Map<String, Object> execute(Map<?, ?> step) throws IOException {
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
        By by = by((String) step.get("by"), (String) step.get("value"));
        SearchContext context = start == null ? driver : start;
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
      case "set_implicit_wait":
        Duration wait = Duration.ofMillis((Long) step.get("milliseconds"));
        driver.manage().timeouts().implicitlyWait(wait);
        break;
      case "url":
        given = driver.getCurrentUrl();
        break;
      case "title":
        given = driver.getTitle();
        break;
      case "is_folder":
        given = Files.isDirectory(Path.of((String) step.get("path")));
        break;
      case "read":
        given =
            Base64.getEncoder()
                .encodeToString(Files.readAllBytes(Path.of((String) step.get("path"))));
        break;
      case "searched":
        List<Object> calls = written.get(((Long) step.get("query")).intValue()).calls;
        Map<Object, Object> search = new HashMap<>((Map<?, ?>) step.get("event"));
        given = Watch.current().searched(driver, start, known(step.get("elements")), search, calls);
        break;
      case "typed":
        Watch.current().tell("event", "typed", "text", step.get("text"));
        break;
      default:
        throw new IllegalStateException("there is no command " + step.get("command"));
    }
    return Json.of("value", given);
  }

  /** Actions that are already in WebDriver's form. */
  private static final class Encoded extends Sequence {
    private final Map<String, Object> actions = new HashMap<>();

    Encoded(Map<?, ?> source) {
      super(new KeyInput("unused"), 0);
      source.forEach((key, value) -> actions.put((String) key, value));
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
