package dev.elkweri;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.openqa.selenium.By;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;

/** Queries in Selenium, which must be among the program's own dependencies. */
public final class Elkweri {
  private Elkweri() {}

  /** Returns a locator for any query, translated or not. A miss is explained from the live page. */
  public static By by(Query query) {
    return new QueryBy(query);
  }

  /** Returns a locator that searches anew at each use, and waits up to five seconds. */
  public static Locator locate(SearchContext context, Query query) {
    return locate(context, query, Duration.ofSeconds(5));
  }

  /**
   * Returns a locator that searches anew at each use, from a driver, an element or a shadow root.
   */
  public static Locator locate(SearchContext context, Query query, Duration timeout) {
    return new Locator(context, List.of(query), timeout);
  }

  /**
   * Returns a driver that remembers what its locators find, for {@code elkweri fix}. It has all the
   * interfaces of the one given. Under JUnit, add {@link ElkweriExtension}. With the system
   * property {@code elkweri.heal=true}, it goes on with each sure repair.
   */
  public static WebDriver watch(WebDriver driver) {
    return (WebDriver) Watched.wrap(driver);
  }

  private static final class QueryBy extends By {
    private final Query query;

    QueryBy(Query query) {
      this.query = Objects.requireNonNull(query);
    }

    @Override
    public List<WebElement> findElements(SearchContext context) {
      return new LiveSearch(context, List.of(query), "find").matches();
    }

    @Override
    public WebElement findElement(SearchContext context) {
      LiveSearch search = new LiveSearch(context, List.of(query), "find");
      return search.matches().stream()
          .findFirst()
          .orElseThrow(() -> new NoSuchElementException(search.explain()));
    }

    @Override
    public String toString() {
      return "Elkweri.by: " + query;
    }
  }
}
