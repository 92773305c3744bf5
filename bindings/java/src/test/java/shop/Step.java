package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.elkweri.Elkweri;
import dev.elkweri.Locator;
import dev.elkweri.Query;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebDriverException;

/** One step of a case in actions.jsonl. */
final class Step {
  private final WebDriver driver;
  private final Path folder;
  private final Map<?, ?> step;

  Step(WebDriver driver, Path folder, Map<?, ?> step) {
    this.driver = driver;
    this.folder = folder;
    this.step = step;
  }

  void take() throws Throwable {
    if (step.containsKey("fails")) {
      Class<? extends Throwable> kind =
          step.containsKey("expect") ? AssertionError.class : WebDriverException.class;
      assertThrows(kind, this::call);
    } else if (step.containsKey("may_fail")) {
      try {
        call();
      } catch (WebDriverException allowed) {
        // What the page holds afterwards decides.
      }
    } else {
      Object given = call();
      assertEquals(step.containsKey("gives") ? step.get("gives") : given, given);
    }
  }

  private static List<?> listed(Object given) {
    return given instanceof List ? (List<?>) given : List.of(given);
  }

  private Locator locator(Object on) {
    Locator found = null;
    for (Object css : listed(on)) {
      Query query = Query.css((String) css);
      found = found == null ? Elkweri.locate(driver, query) : found.frame().locate(query);
    }
    boolean mayFail = step.containsKey("fails") || step.containsKey("may_fail");
    return mayFail ? found.within(Duration.ofMillis(500)) : found;
  }

  private Object value(Object given) throws IOException {
    if (given instanceof List) {
      List<Object> all = new ArrayList<>();
      for (Object item : (List<?>) given) {
        all.add(value(item));
      }
      return all;
    }
    Map<?, ?> described = given instanceof Map ? (Map<?, ?>) given : Map.of();
    if (described.containsKey("file")) {
      return Files.writeString(folder.resolve((String) described.get("file")), "tea");
    }
    if (described.containsKey("regex")) {
      return Pattern.compile((String) described.get("regex"));
    }
    return described.containsKey("locator")
        ? locator(described.get("locator"))
        : given instanceof Long ? (Object) ((Long) given).intValue() : given;
  }

  private Object call() throws Throwable {
    String name = (String) step.get(step.containsKey("do") ? "do" : "expect");
    Locator found = locator(step.get("on"));
    Object owner =
        name.startsWith("not_")
            ? Elkweri.expect(found).not()
            : name.startsWith("to_") ? Elkweri.expect(found) : found;
    Object[] values = ((List<?>) value(step.get("with"))).toArray();
    if (name.equals("select_option") || name.equals("set_input_files")) {
      values[0] =
          listed(values[0])
              .toArray(name.equals("select_option") ? new String[0] : (Object[]) new Path[0]);
    }
    for (Method method : owner.getClass().getMethods()) {
      Class<?>[] types = method.getParameterTypes();
      if (method.getName().equalsIgnoreCase(name.replaceAll("^not_|_", ""))
          && types.length == values.length
          && (values.length == 0
              || types[0] == int.class
              || types[types.length - 1].isInstance(values[types.length - 1]))) {
        try {
          return method.invoke(owner, values);
        } catch (InvocationTargetException failure) {
          throw failure.getCause();
        }
      }
    }
    throw new IllegalStateException("there is no " + name + Arrays.toString(values));
  }
}
