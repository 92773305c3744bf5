package dev.elkweri;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.openqa.selenium.By;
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
    return new Locator(new Way(context), timeout).locate(query);
  }

  /** Returns a locator for Selenium's own, which waits up to five seconds. */
  public static Locator locate(SearchContext context, By by) {
    return new Locator(new Way(context), Duration.ofSeconds(5)).locate(by);
  }

  /** Returns the assertions about a locator. Each waits as long as the locator does. */
  public static Assertions expect(Locator locator) {
    return new Assertions(locator, false, false);
  }

  /** Returns the assertions about the driver's page. Each waits up to five seconds. */
  public static PageAssertions expect(WebDriver driver) {
    return new PageAssertions(new Locator(new Way(driver), Duration.ofSeconds(5)), false, false);
  }

  static Way.Written written(By by) {
    return by instanceof QueryBy ? new Way.Written(((QueryBy) by).query) : new Way.Written(by);
  }

  /**
   * Remembers what the driver's locators find, for {@code elkweri fix}, and returns the same
   * driver. With the system property {@code elkweri.heal=true}, it goes on with each sure repair.
   */
  public static <T extends WebDriver> T watch(T driver) {
    Task.checkSelenium();
    Hook.attach(driver);
    return driver;
  }

  private static final class QueryBy extends By {
    private final Query query;

    QueryBy(Query query) {
      this.query = Objects.requireNonNull(query);
    }

    private List<WebElement> found(SearchContext context, String call) {
      return Task.run(List.of(new Way(context).then(new Way.Written(query))), Json.of("call", call))
          .elements;
    }

    @Override
    public List<WebElement> findElements(SearchContext context) {
      return found(context, "find_all");
    }

    @Override
    public WebElement findElement(SearchContext context) {
      return found(context, "find").get(0);
    }

    @Override
    public String toString() {
      return "Elkweri.by: " + query;
    }
  }
}
