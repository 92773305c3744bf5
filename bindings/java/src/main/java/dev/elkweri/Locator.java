package dev.elkweri;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.openqa.selenium.WebElement;

/**
 * Searches anew at each use. A wait that runs out throws Selenium's {@code TimeoutException}, with
 * the explanation. For one call's own timeout, write {@code save.within(timeout).click()}.
 */
public final class Locator extends Scope {
  Locator(Way way, Duration timeout) {
    super(way, timeout);
  }

  /** Made by {@link Locator#frame}. After each call, the driver is back where it was. */
  public static final class Frame extends Scope {
    private Frame(Locator owner) {
      super(owner.way, owner.timeout);
    }
  }

  Task run(String call, Object... fields) {
    return run(List.of(way), call, Json.of(fields));
  }

  private Task run(List<Way> ways, String call, Map<String, Object> fields) {
    Map<String, Object> request = new HashMap<>(fields);
    request.putAll(Map.of("call", call, "timeout", timeout.getSeconds() + timeout.getNano() / 1e9));
    return Task.run(ways, request);
  }

  private Locator then(Object link) {
    return new Locator(way.then(link, List.of()), timeout);
  }

  /** Returns the same locator with another timeout. */
  public Locator within(Duration timeout) {
    return new Locator(way, timeout);
  }

  /** As in Playwright, returns a locator for some of the matches. */
  public Locator filter(FilterOptions options) {
    Map<String, Object> filter = Json.of("options", new HashMap<>(options.set));
    List<Way.Written> written = new ArrayList<>();
    for (String name : List.of("has", "has_not")) {
      Locator inner = options.inner.get(name);
      if (inner != null) {
        filter.put(name, inner.way.links);
        written.addAll(inner.way.written);
      }
    }
    return new Locator(way.then(Map.of("filter", filter), written), timeout);
  }

  /** Returns a locator for the first match. */
  public Locator first() {
    return nth(0);
  }

  /** Returns a locator for the last match. */
  public Locator last() {
    return nth(-1);
  }

  /** Returns a locator for one match. The first is 0, and the last is -1. */
  public Locator nth(int index) {
    return then(index);
  }

  /** Returns the page within the one match, which is a frame of any origin. */
  public Frame frame() {
    return new Frame(then("frame"));
  }

  /** Drags it to the other locator's one match. */
  public void dragTo(Locator target) {
    run(List.of(way, target.way), "drag_to", Map.of("target", target.way.described()));
  }

  /**
   * Selects just the options with these values or labels, once they are there, and returns their
   * values.
   */
  public List<String> selectOption(String... options) {
    return Json.strings(
        run(
                "select_option",
                "options",
                Arrays.stream(options)
                    .map(option -> Map.of("any", option))
                    .collect(Collectors.toList()))
            .value);
  }

  /**
   * Gives a file field just these files, even if it is hidden or the browser is on another machine.
   */
  public void setInputFiles(Path... files) {
    run(
        "set_input_files",
        "files",
        Arrays.stream(files)
            .map(file -> file.toAbsolutePath().normalize().toString())
            .collect(Collectors.toList()));
  }

  /** Clicks the one match, once it is shown, enabled, still and not covered. */
  public void click() {
    run("click");
  }

  /** The same, with another button, with modifiers, at a position or by force. */
  public void click(ClickOptions options) {
    run(List.of(way), "click", options.set);
  }

  /** Double-clicks it, once it can be clicked. */
  public void dblclick() {
    run("dblclick");
  }

  /** The same, with another button, with modifiers, at a position or by force. */
  public void dblclick(ClickOptions options) {
    run(List.of(way), "dblclick", options.set);
  }

  /** Moves the pointer over it, once it is shown, still and not covered. */
  public void hover() {
    run("hover");
  }

  /** Clicks a checkbox, a radio button or a switch unless it is checked, and waits until it is. */
  public void check() {
    run("check", "checked", true);
  }

  /** Clicks a checkbox or a switch if it is checked, and waits until it is not. */
  public void uncheck() {
    run("check", "checked", false);
  }

  /** Replaces its text, once it is shown and can be edited. No character acts as a key. */
  public void fill(String text) {
    run("fill", "text", text);
  }

  /** Fills it with nothing. */
  public void clear() {
    run("fill", "text", "");
  }

  /** Gives it the focus, and presses a key such as {@code Enter} or {@code Shift+Tab}. */
  public void press(String key) {
    run("press", "key", key);
  }

  /** Gives it the focus, and presses a key for each character. */
  public void pressSequentially(String text) {
    run("press_sequentially", "text", text);
  }

  /** Gives it the focus. */
  public void focus() {
    run("focus");
  }

  /** Takes the focus from it. */
  public void blur() {
    run("blur");
  }

  /** Returns the text of the one match, as Selenium reads it. */
  public String text() {
    return (String) run("text").value;
  }

  /** Returns what the field holds now. */
  public String inputValue() {
    return (String) run("input_value").value;
  }

  /** Returns the attribute as the markup has it, or null. */
  public String getAttribute(String name) {
    return (String) run("get_attribute", "name", name).value;
  }

  /** Returns whether it has a match that is shown now. */
  public boolean isVisible() {
    return (Boolean) run("is_visible").value;
  }

  /** Returns whether the one match is enabled now. */
  public boolean isEnabled() {
    return (Boolean) run("is_enabled").value;
  }

  /** Returns whether the one match is checked now. */
  public boolean isChecked() {
    return (Boolean) run("is_checked").value;
  }

  /** Returns the one match, for the rest of Selenium's calls. */
  public WebElement element() {
    return run("element").elements.get(0);
  }

  /** Returns the matches now. */
  public List<WebElement> all() {
    return run("all").elements;
  }

  /** Returns how many matches there are now. */
  public int count() {
    return ((Long) run("count").value).intValue();
  }

  /** Waits until no match is shown. */
  public void waitUntilGone() {
    run("wait_until_gone");
  }
}
