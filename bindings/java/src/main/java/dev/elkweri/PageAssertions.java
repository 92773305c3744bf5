package dev.elkweri;

import java.time.Duration;
import java.util.regex.Pattern;

/** Made by {@link Elkweri#expect(org.openqa.selenium.WebDriver)}. */
public final class PageAssertions {
  private final Locator page;
  private final boolean isNegated;
  private final boolean ignoresCase;

  PageAssertions(Locator page, boolean isNegated, boolean ignoresCase) {
    this.page = page;
    this.isNegated = isNegated;
    this.ignoresCase = ignoresCase;
  }

  private void that(String that, Object wanted) {
    new Assertions(page, isNegated, ignoresCase).that(that, "", wanted);
  }

  /** Returns the opposite assertions. */
  public PageAssertions not() {
    return new PageAssertions(page, !isNegated, ignoresCase);
  }

  /** Returns the same assertions, which compare in any letter case. */
  public PageAssertions ignoreCase() {
    return new PageAssertions(page, isNegated, true);
  }

  /** Returns the same assertions with another timeout. */
  public PageAssertions within(Duration timeout) {
    return new PageAssertions(page.within(timeout), isNegated, ignoresCase);
  }

  /** Its whole address is this. */
  public void toHaveURL(String wanted) {
    that("url", wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveURL(Pattern wanted) {
    that("url", wanted);
  }

  /** Its whole title is this, whatever its white space. */
  public void toHaveTitle(String wanted) {
    that("title", wanted);
  }

  /** The same, for a regular expression. */
  public void toHaveTitle(Pattern wanted) {
    that("title", wanted);
  }
}
