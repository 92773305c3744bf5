package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.codeborne.selenide.Selenide;
import com.codeborne.selenide.WebDriverRunner;
import dev.elkweri.ClickOptions;
import dev.elkweri.Elkweri;
import dev.elkweri.FilterOptions;
import dev.elkweri.Locator;
import dev.elkweri.Query;
import dev.elkweri.RoleOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.NoSuchElementException;
import org.openqa.selenium.SearchContext;
import org.openqa.selenium.TimeoutException;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.support.events.EventFiringDecorator;
import org.openqa.selenium.support.events.WebDriverListener;
import org.openqa.selenium.support.ui.ExpectedConditions;
import org.openqa.selenium.support.ui.WebDriverWait;

@Tag("browser")
class BrowserTest {
  private static final Query SAVE = Query.role("button").named("Save");
  private static ChromeDriver driver;
  @TempDir static Path folder;

  @BeforeAll
  static void start() {
    driver = new ChromeDriver(new ChromeOptions().addArguments(flags()));
  }

  static List<String> flags() {
    List<String> flags =
        new ArrayList<>(List.of("--headless", "--disable-gpu", "--disable-background-networking"));
    if (System.getProperty("user.name").equals("root")) {
      flags.add("--no-sandbox");
    }
    return flags;
  }

  @AfterAll
  static void stop() {
    driver.quit();
  }

  private static void show(String markup, String extension) throws IOException {
    Path file = Files.createTempFile(folder, "", "." + extension);
    driver.get(
        Files.writeString(file, (extension.equals("html") ? "\ufeff<!doctype html>" : "") + markup)
            .toUri()
            .toString());
  }

  @TestFactory
  Stream<DynamicTest> eachLiveCasePasses() throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(Path.of("../../fixtures/live.jsonl")));
    String more = System.getenv("CASES");
    lines.addAll(more == null ? List.of() : Files.readAllLines(Path.of(more)));
    return lines.stream()
        .map(
            line ->
                new org.openqa.selenium.json.Json().<Map<String, Object>>toType(line, Map.class))
        .map(sample -> DynamicTest.dynamicTest((String) sample.get("name"), () -> check(sample)));
  }

  private static void check(Map<String, Object> sample) throws IOException {
    show((String) sample.get("markup"), (String) sample.getOrDefault("extension", "html"));
    driver.executeScript((String) sample.getOrDefault("script", ""));
    SearchContext start =
        sample.containsKey("start")
            ? (SearchContext) driver.executeScript("return " + sample.get("start"))
            : driver;
    String text = (String) sample.get("query");
    List<WebElement> found =
        start.findElements(
            Elkweri.by(
                Objects.equals(sample.get("language"), "css")
                    ? Query.css(text)
                    : Query.parse(text)));
    assertEquals(
        sample.get("ids"),
        found.stream().map(element -> element.getDomAttribute("id")).collect(Collectors.toList()));
  }

  @TestFactory
  Stream<DynamicTest> eachActionCasePasses() throws IOException {
    List<String> lines =
        new ArrayList<>(Files.readAllLines(Path.of("../../fixtures/actions.jsonl")));
    String more = System.getenv("ACTIONS");
    lines.addAll(more == null ? List.of() : Files.readAllLines(Path.of(more)));
    return lines.stream()
        .map(
            line ->
                new org.openqa.selenium.json.Json().<Map<String, Object>>toType(line, Map.class))
        .map(sample -> DynamicTest.dynamicTest((String) sample.get("name"), () -> act(sample)));
  }

  private static void act(Map<String, Object> sample) throws Throwable {
    show((String) sample.get("markup"), "html");
    for (Object step : (List<?>) sample.get("steps")) {
      new Step(driver, folder, (Map<?, ?>) step).take();
    }
    assertEquals(sample.get("is"), driver.executeScript("return " + sample.get("then")));
  }

  @Test
  void aLocatorIsNarrowedAndItsCallsTakeOptions() throws IOException {
    show(
        "<title>Über uns</title><li>Assam <input type=checkbox><li>Bancha <a href=# style=text-transform:uppercase>Add</a>"
            + "<script>onmousedown = e => document.title = [e.button, e.shiftKey]; oncontextmenu = () => false</script>",
        "html");
    Locator items = Elkweri.locate(driver, Query.tag("li"));
    Locator link = Elkweri.locate(driver, By.linkText("ADD"));
    Elkweri.expect(driver).ignoreCase().toHaveTitle("über UNS");
    Elkweri.expect(driver)
        .toHaveTitle(Pattern.compile("^\\w+ uns", Pattern.UNICODE_CHARACTER_CLASS));
    Elkweri.expect(driver).not().toHaveURL(Pattern.compile("done$"));
    Elkweri.expect(items.filter(new FilterOptions().setHasNot(link)).getByRole("checkbox"))
        .toBeChecked(false);
    Locator second =
        items.filter(new FilterOptions().setHas(link).setHasText(Pattern.compile("^B")));
    Elkweri.expect(second.getByText("add")).toHaveCSS("text-transform", "uppercase");
    assertThrows(
        AssertionError.class,
        () -> Elkweri.expect(second.within(Duration.ZERO)).toContainText("bancha"));
    items
        .getByRole("link", new RoleOptions().setName("add"))
        .click(
            new ClickOptions()
                .setButton(ClickOptions.Button.RIGHT)
                .setModifiers("Shift")
                .setPosition(2, 2));
    Elkweri.expect(driver).toHaveTitle("2,true");
  }

  @Test
  void threadsTakeTurnsInFrames() throws Exception {
    show(
        "<button onclick=\"frames[0].document.body.innerHTML = '<i>Done</i>'\">Go</button><iframe></iframe>",
        "html");
    Locator done =
        Elkweri.locate(driver, Query.tag("iframe"), Duration.ofMinutes(1))
            .frame()
            .getByText("done");
    CompletableFuture<Void> waiting =
        CompletableFuture.runAsync(() -> Elkweri.expect(done).toBeVisible());
    Locator button = Elkweri.locate(driver, Query.tag("button"));
    for (int round = 0; round < 20; round++) {
      assertEquals(1, button.count());
    }
    button.click();
    waiting.get();
  }

  @Test
  void aDecoratedDriverActs() throws IOException {
    show("<form><button type=button onclick='document.title += 1'>Save</button></form>", "html");
    WebDriver decorated = new EventFiringDecorator<>(new WebDriverListener() {}).decorate(driver);
    Elkweri.locate(decorated.findElement(By.tagName("form")), SAVE).click();
    Elkweri.locate(decorated, By.tagName("button")).last().dblclick();
    Elkweri.locate(decorated, Query.playwright("page.getByText(\"save\")")).click();
    assertEquals("1111", driver.getTitle());
  }

  @Test
  void aByWorksInWaitsAndInSelenide() throws IOException {
    show("<button id=a hidden onclick='document.title += 1'>Save</button>", "html");
    assertTrue(
        assertThrows(NoSuchElementException.class, () -> driver.findElement(Elkweri.by(SAVE)))
            .getMessage()
            .contains("hidden by"));
    driver.executeScript("setTimeout(() => a.hidden = false, 300)");
    new WebDriverWait(driver, Duration.ofSeconds(10))
        .until(ExpectedConditions.elementToBeClickable(Elkweri.by(SAVE)))
        .click();
    WebDriverRunner.setWebDriver(driver);
    Selenide.$("body").$(Elkweri.by(SAVE)).click();
    assertEquals("11", driver.getTitle());
  }

  @Test
  void aLocatorWaitsAndActs() throws IOException {
    show(
        "<form><input value=x><button id=a type=button disabled onclick='document.title = form[0].value; this.remove()'>Save</button></form>",
        "html");
    assertTrue(
        assertThrows(
                TimeoutException.class, () -> Elkweri.locate(driver, SAVE, Duration.ZERO).click())
            .getMessage()
            .contains("to be enabled"));
    driver.executeScript("setTimeout(() => a.disabled = false, 300)");
    Locator form = Elkweri.locate(driver, Query.tag("form"));
    form.locate(Query.role("textbox")).fill("Ek");
    form.locate(SAVE).click();
    form.locate(SAVE).waitUntilGone();
    assertEquals("Ek", driver.getTitle());
  }
}
