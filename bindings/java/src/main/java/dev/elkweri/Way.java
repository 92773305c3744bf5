package dev.elkweri;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WrapsDriver;
import org.openqa.selenium.WrapsElement;

/** Where a locator starts, and the links that lead from there to its elements. */
final class Way {
  /** A query, or Selenium's own locator. A watcher also needs the calls that gave it. */
  static final class Written {
    /** It is null for Selenium's own. */
    final Object source;

    final List<Object> calls = Watch.isOn ? Calls.own() : null;
    private final Object link;

    Written(Query query) {
      source = query.source();
      link = "query";
    }

    Written(By by) {
      By.Remotable.Parameters pair =
          by instanceof By.Remotable ? ((By.Remotable) by).getRemoteParameters() : null;
      if (pair == null || !(pair.value() instanceof String)) {
        throw new IllegalArgumentException("only a plain By or a Query can be located, not " + by);
      }
      source = null;
      link = Map.of("by", Map.of("strategy", pair.using(), "value", pair.value()));
    }
  }

  final SearchContext context;

  /** As the core takes them. */
  final List<Object> links = new ArrayList<>();

  /** In the order in which the core numbers them. */
  final List<Written> written = new ArrayList<>();

  Way(SearchContext context) {
    this.context = unwrapped(context);
  }

  Way then(Written search) {
    return then(search.link, List.of(search));
  }

  /** The list has what is written within the link. */
  Way then(Object link, List<Written> within) {
    Way longer = new Way(context);
    longer.links.addAll(links);
    longer.links.add(link);
    longer.written.addAll(written);
    longer.written.addAll(within);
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

  Map<String, Object> described() {
    String kind =
        context instanceof WebDriver
            ? "driver"
            : context instanceof WebElement ? "element" : "shadow";
    return Json.of("context", kind, "links", links);
  }
}
