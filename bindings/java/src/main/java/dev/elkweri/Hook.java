package dev.elkweri;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WrapsDriver;
import org.openqa.selenium.remote.Command;
import org.openqa.selenium.remote.CommandExecutor;
import org.openqa.selenium.remote.HttpCommandExecutor;
import org.openqa.selenium.remote.RemoteWebDriver;
import org.openqa.selenium.remote.Response;

/**
 * Hears each command where the driver executes it. The driver is not wrapped, so it keeps its
 * class.
 */
final class Hook {
  private static final String ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
  private static final String SHADOW = "shadow-6066-11e4-a52e-4f735466cecf";
  private static final Set<String> STRATEGIES =
      Set.of(
          "id",
          "name",
          "class name",
          "tag name",
          "css selector",
          "xpath",
          "link text",
          "partial link text");
  private static final Set<CommandExecutor> HOOKED =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
  private static final ThreadLocal<Boolean> IS_UNHEARD = ThreadLocal.withInitial(() -> false);

  /** The command whose response this thread awaits. */
  private static final ThreadLocal<Command> SENT = new ThreadLocal<>();

  private final RemoteWebDriver driver;

  private Hook(RemoteWebDriver driver) {
    this.driver = driver;
  }

  static boolean isOn(WebDriver driver) {
    return Watch.isOn
        && !IS_UNHEARD.get()
        && driver instanceof RemoteWebDriver
        && HOOKED.contains(((RemoteWebDriver) driver).getCommandExecutor());
  }

  /** Keeps this thread's commands from the watcher. */
  static <T> T unheard(Supplier<T> work) {
    boolean before = IS_UNHEARD.get();
    IS_UNHEARD.set(true);
    try {
      return work.get();
    } finally {
      IS_UNHEARD.set(before);
    }
  }

  static synchronized void attach(WebDriver given) {
    try {
      Object own = Way.unwrapped(given);
      // A proxy such as ThreadGuard's shows its driver only through an element.
      own =
          own instanceof RemoteWebDriver
              ? own
              : ((WrapsDriver) given.switchTo().activeElement()).getWrappedDriver();
      RemoteWebDriver driver = (RemoteWebDriver) own;
      if (!HOOKED.contains(driver.getCommandExecutor())) {
        new Hook(driver).install(driver.getCommandExecutor());
        HOOKED.add(driver.getCommandExecutor());
        Watch.isOn = true;
      }
    } catch (ReflectiveOperationException | RuntimeException cause) {
      System.err.println(
          "elkweri: a "
              + given.getClass().getName()
              + " cannot be watched: "
              + cause.getClass().getSimpleName());
    }
  }

  /** Suites cast an executor to its class too, so that one stays, and its codecs are hooked. */
  private void install(CommandExecutor executor) throws ReflectiveOperationException {
    if (executor instanceof HttpCommandExecutor) {
      decorate(
          executor,
          "commandCodec",
          "encode",
          command -> sending((Command) command),
          UnaryOperator.identity());
      decorate(
          executor,
          "responseCodec",
          "decode",
          UnaryOperator.identity(),
          response -> answered((Response) response));
    } else {
      CommandExecutor hooked = command -> answered(executor.execute(sending(command)));
      field(RemoteWebDriver.class, "executor").set(driver, hooked);
    }
  }

  private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static void decorate(
      Object executor,
      String name,
      String hooked,
      UnaryOperator<Object> before,
      UnaryOperator<Object> after)
      throws ReflectiveOperationException {
    Field field = field(HttpCommandExecutor.class, name);
    Object codec = field.get(executor);
    field.set(
        executor,
        Proxy.newProxyInstance(
            field.getType().getClassLoader(),
            new Class<?>[] {field.getType()},
            (proxy, method, arguments) -> {
              try {
                return method.getName().equals(hooked)
                    ? after.apply(method.invoke(codec, before.apply(arguments[0])))
                    : method.invoke(codec, arguments);
              } catch (InvocationTargetException failure) {
                throw failure.getCause();
              }
            }));
  }

  private Command sending(Command command) {
    if (IS_UNHEARD.get()) {
      return command;
    }
    SENT.remove();
    Map<String, ?> parameters = command.getParameters();
    if (STRATEGIES.contains(String.valueOf(parameters.get("using")))) {
      SENT.set(command);
    } else if (String.valueOf(parameters.get("script")).startsWith("/* findElements */")) {
      return with(
          command, Map.of("args", relatively(command, plain(parameters.get("args")), false)));
    } else {
      Object told = parameters.containsKey("script") ? null : plain(parameters);
      Watch.current().tell("event", "sending", "command", command.getName(), "parameters", told);
    }
    return command;
  }

  private static Object plain(Object value) {
    org.openqa.selenium.json.Json json = new org.openqa.selenium.json.Json();
    return json.toType(json.toJson(value), Object.class);
  }

  private static Command with(Command command, Map<String, Object> changes) {
    Map<String, Object> parameters = new HashMap<>(command.getParameters());
    parameters.putAll(changes);
    return new Command(command.getSessionId(), command.getName(), parameters);
  }

  /** Tells of each locator within a relative one, and gives that anew with any that was healed. */
  private Object relatively(Command command, Object part, boolean many) {
    if (part instanceof List) {
      return ((List<?>) part)
          .stream().map(own -> relatively(command, own, false)).collect(Collectors.toList());
    }
    if (!(part instanceof Map)) {
      return part;
    }
    Map<Object, Object> told = new HashMap<>();
    ((Map<?, ?>) part)
        .forEach(
            (key, value) -> {
              Map<?, ?> heal = null;
              if (STRATEGIES.contains(String.valueOf(key)) && value instanceof String) {
                Object all =
                    execute(
                            new Command(
                                command.getSessionId(),
                                "findElements",
                                Map.of("using", key, "value", value)))
                        .getValue();
                List<?> found = all instanceof List ? (List<?>) all : List.of();
                found = many ? found : found.subList(0, Math.min(1, found.size()));
                heal =
                    (Map<?, ?>)
                        Watch.current()
                            .searched(
                                driver,
                                null,
                                found,
                                Map.of("by", key, "value", value, "many", many),
                                null)
                            .get("heal");
              }
              told.put(
                  heal == null ? key : heal.get("by"),
                  heal == null
                      ? relatively(command, value, key.equals("root"))
                      : heal.get("value"));
            });
    return told;
  }

  private Response execute(Command command) {
    return unheard(
        () -> {
          try {
            return driver.getCommandExecutor().execute(command);
          } catch (IOException error) {
            throw new UncheckedIOException(error);
          }
        });
  }

  private Response answered(Response response) {
    Command search = IS_UNHEARD.get() ? null : SENT.get();
    if (search == null) {
      return response;
    }
    SENT.remove();
    Object value = response.getValue();
    boolean isMiss = "no such element".equals(response.getState());
    if (value == null || (!isMiss && !"success".equals(response.getState()))) {
      return response;
    }
    Map<String, ?> own = search.getParameters();
    Object start =
        own.containsKey("shadowId")
            ? Map.of(SHADOW, own.get("shadowId"))
            : own.containsKey("id") ? Map.of(ELEMENT, own.get("id")) : null;
    List<?> found = isMiss ? List.of() : value instanceof List ? (List<?>) value : List.of(value);
    Map<?, ?> answer =
        Watch.current()
            .searched(
                driver,
                start,
                found,
                Map.of(
                    "by",
                    own.get("using"),
                    "value",
                    own.get("value"),
                    "many",
                    value instanceof List),
                null);
    Map<?, ?> heal = (Map<?, ?>) answer.get("heal");
    if (heal != null) {
      return execute(with(search, Map.of("using", heal.get("by"), "value", heal.get("value"))));
    }
    if (value instanceof Throwable) {
      Diagnosis.add((Throwable) value, answer);
    }
    return response;
  }
}
