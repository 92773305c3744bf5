package dev.elkweri;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.openqa.selenium.By;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WrapsDriver;
import org.openqa.selenium.WrapsElement;

/**
 * Stands in for a driver, an element or a shadow root, and tells the {@link Watch} of its searches.
 */
final class Watched implements InvocationHandler {
  private final SearchContext target;

  private Watched(SearchContext target) {
    this.target = target;
  }

  static boolean isWatched(Object value) {
    return value != null
        && Proxy.isProxyClass(value.getClass())
        && Proxy.getInvocationHandler(value) instanceof Watched;
  }

  static SearchContext target(SearchContext context) {
    return isWatched(context) ? ((Watched) Proxy.getInvocationHandler(context)).target : context;
  }

  /** The value, with each driver, element and shadow root in it watched. */
  static Object wrap(Object value) {
    if (value instanceof List) {
      return ((List<?>) value).stream().map(Watched::wrap).collect(Collectors.toList());
    }
    if (!(value instanceof SearchContext) || isWatched(value)) {
      return value;
    }
    Set<Class<?>> interfaces = new LinkedHashSet<>();
    for (Class<?> type = value.getClass(); type != null; type = type.getSuperclass()) {
      Collections.addAll(interfaces, type.getInterfaces());
    }
    interfaces.removeIf(type -> !Modifier.isPublic(type.getModifiers()));
    interfaces.add(value instanceof WebElement ? WrapsElement.class : WrapsDriver.class);
    return Proxy.newProxyInstance(
        value.getClass().getClassLoader(),
        interfaces.toArray(new Class<?>[0]),
        new Watched((SearchContext) value));
  }

  private static Object unwrap(Object value) {
    if (value != null && value.getClass() == Object[].class) {
      return Arrays.stream((Object[]) value).map(Watched::unwrap).toArray();
    }
    return value instanceof SearchContext ? target((SearchContext) value) : value;
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    if (name.equals("getWrappedElement")
        || (name.equals("getWrappedDriver") && target instanceof WebDriver)) {
      return target;
    }
    if (name.startsWith("findElement") && arguments[0] instanceof By.Remotable) {
      By.Remotable.Parameters by = ((By.Remotable) arguments[0]).getRemoteParameters();
      // A relative locator is no string.
      if (by.value() instanceof String) {
        return wrap(search((By) arguments[0], by, name.equals("findElements")));
      }
    }
    if (name.equals("sendKeys") && arguments[0] != null) {
      Watch.current()
          .tell("event", "typed", "text", String.join("", (CharSequence[]) arguments[0]));
    }
    try {
      Object result = method.invoke(target, (Object[]) unwrap(arguments));
      return name.equals("getWrappedDriver") ? result : wrap(result);
    } catch (InvocationTargetException failure) {
      throw failure.getCause();
    }
  }

  private Object search(By by, By.Remotable.Parameters parameters, boolean many) {
    List<WebElement> found = List.of();
    NoSuchElementException miss = null;
    try {
      found = many ? target.findElements(by) : List.of(target.findElement(by));
    } catch (NoSuchElementException error) {
      miss = error;
    }
    Map<?, ?> answer = Watch.current().searched(target, parameters, many, found);
    Map<?, ?> heal = (Map<?, ?>) answer.get("heal");
    if (heal != null) {
      String value = (String) heal.get("value");
      Map<String, Function<String, By>> strategies =
          Map.of(
              "xpath", By::xpath, "id", By::id, "name", By::name, "css selector", By::cssSelector);
      By repair = strategies.get((String) heal.get("by")).apply(value);
      return many ? target.findElements(repair) : target.findElement(repair);
    }
    if (miss != null) {
      throw Diagnosis.added(miss, answer);
    }
    return many ? found : found.get(0);
  }
}
