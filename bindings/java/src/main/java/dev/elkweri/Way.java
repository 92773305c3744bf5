package dev.elkweri;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.openqa.selenium.By;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WrapsDriver;
import org.openqa.selenium.WrapsElement;

/** Where a locator starts, and its queries, places and frames. */
final class Way {
  /**
   * A query. A watcher also needs the calls that gave it, and Selenium's pair if it was written as
   * one.
   */
  static final class Written {
    final Object source;
    final Map<String, Object> pair;
    final List<Object> calls = Watch.isOn ? Calls.own() : null;

    Written(Query query) {
      source = query.source();
      pair = Map.of();
    }

    Written(By by) {
      By.Remotable.Parameters own =
          by instanceof By.Remotable ? ((By.Remotable) by).getRemoteParameters() : null;
      if (own == null || !(own.value() instanceof String)) {
        throw new IllegalArgumentException("only a plain By or a Query can be located, not " + by);
      }
      pair = Json.of("by", own.using(), "value", own.value());
      source = Core.ask("call", "by", "by", own.using(), "value", own.value());
    }
  }

  final SearchContext context;
  private final List<Object> links = new ArrayList<>();

  Way(SearchContext context) {
    this.context = unwrapped(context);
  }

  Way then(Object link) {
    Way longer = new Way(context);
    longer.links.addAll(links);
    longer.links.add(link);
    return longer;
  }

  static SearchContext unwrapped(SearchContext context) {
    SearchContext inner = context;
    if (context instanceof WrapsElement) {
      inner = ((WrapsElement) context).getWrappedElement();
    } else if (context instanceof WebDriver && context instanceof WrapsDriver) {
      inner = ((WrapsDriver) context).getWrappedDriver();
    }
    return inner.getClass() == context.getClass() && inner.equals(context)
        ? inner
        : unwrapped(inner);
  }

  WebDriver driver() {
    return (WebDriver)
        (context instanceof WebDriver
            ? context
            : unwrapped(((WrapsDriver) context).getWrappedDriver()));
  }

  List<Written> queries() {
    return links.stream()
        .filter(Written.class::isInstance)
        .map(Written.class::cast)
        .collect(Collectors.toList());
  }

  Map<String, Object> described() {
    String kind =
        context instanceof WebDriver
            ? "driver"
            : context instanceof WebElement ? "element" : "shadow";
    return Json.of(
        "context",
        kind,
        "links",
        links.stream()
            .map(link -> link instanceof Written ? "query" : link)
            .collect(Collectors.toList()));
  }
}
