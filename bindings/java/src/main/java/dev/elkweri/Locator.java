package dev.elkweri;

import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import org.openqa.selenium.ElementNotInteractableException;
import org.openqa.selenium.Keys;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.TimeoutException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/**
 * Searches anew at each use. A wait that runs out throws Selenium's {@code TimeoutException}, with
 * the explanation.
 */
public final class Locator {
  private final SearchContext context;
  private final List<Query> chain;
  private final Duration timeout;

  Locator(SearchContext context, List<Query> chain, Duration timeout) {
    this.context = context;
    this.chain = chain;
    this.timeout = timeout;
  }

  private <T> T when(String goal, BiFunction<LiveSearch, List<WebElement>, T> act) {
    LiveSearch search = new LiveSearch(context, chain, goal);
    long started = System.nanoTime();
    while (true) {
      List<WebElement> found = search.attempt();
      Object awaited = search.step.get("awaited");
      if (awaited == null) {
        try {
          return act.apply(search, found);
        } catch (StaleElementReferenceException | ElementNotInteractableException refusal) {
          // The driver throws these before it acts, so trying again never acts twice.
          awaited = "the browser to accept the action (" + refusal.getRawMessage() + ")";
        }
      }
      if (System.nanoTime() - started >= timeout.toNanos()) {
        throw new TimeoutException(
            "waited " + timeout.toMillis() + " ms for " + awaited + "\n\n" + search.explain());
      }
      LiveSearch.pause();
    }
  }

  /** Clicks the one match, once it is shown, enabled, still and not covered. */
  public void click() {
    when(
        "click",
        (search, found) -> {
          if (search.step.get("by_pointer").equals(true)) {
            new Actions(search.driver, Duration.ZERO).click(found.get(0)).perform();
          } else {
            found.get(0).click();
          }
          return null;
        });
  }

  /** Replaces the text of the one match, once it is shown, can be edited and is not covered. */
  public void fill(String text) {
    if (Watched.isWatched(context)) {
      Watch.current().tell("event", "typed", "text", text);
    }
    when(
        "fill",
        (search, found) -> {
          String selecting = (String) search.step.get("selecting_keys");
          if (selecting == null) {
            found.get(0).clear();
          } else {
            found.get(0).sendKeys(selecting);
          }
          found.get(0).sendKeys(selecting != null && text.isEmpty() ? Keys.BACK_SPACE : text);
          return null;
        });
  }

  /** Returns the text of the one match, as Selenium reads it. */
  public String text() {
    return when("one", (search, found) -> found.get(0).getText());
  }

  /** Returns the one match, for the rest of Selenium's calls. */
  public WebElement element() {
    return when("one", (search, found) -> found.get(0));
  }

  /** Returns the matches now. */
  public List<WebElement> all() {
    return when("all", (search, found) -> found);
  }

  /** Returns how many matches there are now. */
  public int count() {
    return all().size();
  }

  /** Returns a locator for the query within this one's matches. */
  public Locator locate(Query query) {
    return new Locator(context, Query.extended(chain, query), timeout);
  }

  /** Waits until no match is shown. */
  public void waitUntilGone() {
    when("gone", (search, found) -> null);
  }
}
