package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.codeborne.selenide.Selenide;
import com.codeborne.selenide.WebDriverRunner;
import dev.elkweri.Elkweri;
import dev.elkweri.Locator;
import dev.elkweri.Query;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
        .map(own -> DynamicTest.dynamicTest((String) own.get("name"), () -> check(own)));
  }

  private static void check(Map<String, Object> own) throws IOException {
    show((String) own.get("markup"), (String) own.getOrDefault("extension", "html"));
    driver.executeScript((String) own.getOrDefault("script", ""));
    SearchContext start =
        own.containsKey("start")
            ? (SearchContext) driver.executeScript("return " + own.get("start"))
            : driver;
    String text = (String) own.get("query");
    List<WebElement> found =
        start.findElements(
            Elkweri.by(
                Objects.equals(own.get("language"), "css") ? Query.css(text) : Query.parse(text)));
    assertEquals(
        own.get("ids"),
        found.stream().map(element -> element.getDomAttribute("id")).collect(Collectors.toList()));
  }

  @TestFactory
  Stream<DynamicTest> eachActionCasePasses() throws IOException {
    return Files.readAllLines(Path.of("../../fixtures/actions.jsonl")).stream()
        .map(
            line ->
                new org.openqa.selenium.json.Json().<Map<String, Object>>toType(line, Map.class))
        .map(own -> DynamicTest.dynamicTest((String) own.get("name"), () -> act(own)));
  }

  private static void act(Map<String, Object> own) throws Throwable {
    show((String) own.get("markup"), "html");
    for (Object step : (List<?>) own.get("steps")) {
      new Step(driver, folder, (Map<?, ?>) step).take();
    }
    assertEquals(own.get("is"), driver.executeScript("return " + own.get("then")));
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
