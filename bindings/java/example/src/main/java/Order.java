import dev.elkweri.Elkweri;
import dev.elkweri.Query;
import java.util.List;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeOptions;

/** Places an order on the page at the first argument. Any others are flags for Chromium. */
public final class Order {
  private Order() {}

  public static void main(String[] arguments) {
    ChromeOptions options =
        new ChromeOptions().addArguments(List.of(arguments).subList(1, arguments.length));
    WebDriver driver = new ChromeDriver(options);
    try {
      driver.get(arguments[0]);
      driver.findElement(Elkweri.by(Query.label("Name"))).sendKeys("Ek");
      Elkweri.locate(driver, Query.role("button").named("Place order")).click();
      Elkweri.expect(Elkweri.locate(driver, Query.css(".thanks"))).toHaveText("Thank you, Ek");
      System.out.println(Elkweri.locate(driver, Query.css(".thanks")).text());
    } finally {
      driver.quit();
    }
  }
}
