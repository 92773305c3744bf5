package dev.elkweri;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.remote.Command;
import org.openqa.selenium.remote.RemoteWebDriver;
import org.openqa.selenium.remote.RemoteWebElement;

/** Takes the steps that the watcher asks for. */
final class Probe {
  /** WebDriver's key for an element's id. */
  static final String ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

  private Probe() {}

  static String sessionOf(Object driver) {
    return String.valueOf(((RemoteWebDriver) driver).getSessionId());
  }

  /** The value as WebDriver sends it: maps, lists, strings and numbers. */
  static Object plain(Object value) {
    if (value == null) {
      return null;
    }
    org.openqa.selenium.json.Json json = new org.openqa.selenium.json.Json();
    Object inner = value instanceof SearchContext ? Way.unwrapped((SearchContext) value) : value;
    return json.toType(json.toJson(inner), Object.class);
  }

  /** Each element is Selenium's, or still in WebDriver's form. */
  static List<String> idsOf(List<?> elements) {
    return elements.stream().map(Probe::idOf).collect(Collectors.toList());
  }

  private static String idOf(Object element) {
    if (element instanceof RemoteWebElement) {
      return ((RemoteWebElement) element).getId();
    }
    Object reference = element instanceof Map ? element : plain(element);
    return reference instanceof Map ? String.valueOf(((Map<?, ?>) reference).get(ELEMENT)) : "";
  }

  /** The reply. Watching must never fail a test, so any error is one too. */
  static Map<String, Object> take(Map<?, ?> step, Object driver) {
    try {
      if (step.get("next").equals("sleep")) {
        Thread.sleep((long) (1000 * ((Number) step.get("seconds")).doubleValue()));
        return Map.of();
      }
      return Hook.unheard(() -> ask(step, (RemoteWebDriver) driver));
    } catch (InterruptedException interruption) {
      Thread.currentThread().interrupt();
      return Json.of("error", "interrupted", "foreign", true);
    } catch (RuntimeException failure) {
      return Json.of("error", failure.getClass().getSimpleName());
    }
  }

  private static Map<String, Object> ask(Map<?, ?> step, RemoteWebDriver driver) {
    switch ((String) step.get("next")) {
      case "script":
        Object[] arguments = ((List<?>) step.get("arguments")).toArray();
        List<?> result = (List<?>) driver.executeScript((String) step.get("script"), arguments);
        return Json.of("value", (String) result.get(0));
      case "find":
        Map<String, ?> locator = Map.of("using", step.get("by"), "value", step.get("value"));
        Command search = new Command(driver.getSessionId(), "findElements", locator);
        return Json.of("elements", idsOf((List<?>) Hook.execute(driver, search).getValue()));
      default:
        return Json.of("value", driver.getScreenshotAs(OutputType.BASE64));
    }
  }
}
