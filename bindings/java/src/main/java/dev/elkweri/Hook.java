package dev.elkweri;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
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
      Object inner = Way.unwrapped(given);
      if (!(inner instanceof RemoteWebDriver)) {
        // A proxy such as ThreadGuard's shows its driver only through an element.
        inner = ((WrapsDriver) given.switchTo().activeElement()).getWrappedDriver();
      }
      RemoteWebDriver driver = (RemoteWebDriver) inner;
      if (!HOOKED.contains(driver.getCommandExecutor())) {
        new Hook(driver).install(driver.getCommandExecutor());
        HOOKED.add(driver.getCommandExecutor());
        Watch.isOn = true;
      }
    } catch (InaccessibleObjectException closed) {
      Run.say("on the module path, a driver is watched only with the JVM's option " + opening());
    } catch (ReflectiveOperationException | RuntimeException cause) {
      String kind = given.getClass().getName();
      Run.say("a " + kind + " cannot be watched: " + cause.getClass().getSimpleName());
    }
  }

  /** The option that lets this class reach the fields of Selenium's driver. */
  private static String opening() {
    Module ours = Hook.class.getModule();
    return String.format(
        "--add-opens %s/%s=%s",
        RemoteWebDriver.class.getModule().getName(),
        RemoteWebDriver.class.getPackageName(),
        ours.isNamed() ? ours.getName() : "ALL-UNNAMED");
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
      return relatively(command);
    } else {
      Object told = parameters.containsKey("script") ? null : Probe.plain(parameters);
      Watch.current().tell("event", "sending", "command", command.getName(), "parameters", told);
    }
    return command;
  }

  private static Command with(Command command, Map<String, Object> changes) {
    Map<String, Object> parameters = new HashMap<>(command.getParameters());
    parameters.putAll(changes);
    return new Command(command.getSessionId(), command.getName(), parameters);
  }

  /** Tells of the relative locator among the script's arguments, and gives the command to send. */
  private Command relatively(Command command) {
    Object given = Probe.plain(command.getParameters().get("args"));
    List<Object> arguments = new ArrayList<>(given instanceof List ? (List<?>) given : List.of());
    if (arguments.isEmpty() || !(arguments.get(0) instanceof Map)) {
      return command;
    }
    Object locator = ((Map<?, ?>) arguments.get(0)).get("relative");
    Object healed = Watch.current().searchedRelatively(driver, locator).get("relative");
    if (healed == null) {
      return command;
    }
    arguments.set(0, Map.of("relative", healed));
    return with(command, Map.of("args", arguments));
  }

  /** Executes the command without the watcher's hearing of it. */
  static Response execute(RemoteWebDriver driver, Command command) {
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
    Map<String, ?> parameters = search.getParameters();
    Object start =
        parameters.containsKey("shadowId")
            ? Map.of(SHADOW, parameters.get("shadowId"))
            : parameters.containsKey("id") ? Map.of(Probe.ELEMENT, parameters.get("id")) : null;
    List<?> found = isMiss ? List.of() : value instanceof List ? (List<?>) value : List.of(value);
    Map<?, ?> answer =
        Watch.current()
            .searched(
                driver,
                start,
                found,
                Map.of(
                    "by",
                    parameters.get("using"),
                    "value",
                    parameters.get("value"),
                    "many",
                    value instanceof List),
                null);
    Map<?, ?> heal = (Map<?, ?>) answer.get("heal");
    if (heal != null) {
      return execute(
          driver, with(search, Map.of("using", heal.get("by"), "value", heal.get("value"))));
    }
    if (value instanceof Throwable) {
      Diagnosis.add((Throwable) value, answer);
    }
    return response;
  }
}
