package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.elkweri.ElkweriException;
import dev.elkweri.Page;
import dev.elkweri.Query;
import dev.elkweri.Selection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QueryTest {
  @Test
  void aQueryTranslatesOrIsRefusedInJavasWords() {
    assertEquals("//p[child::span]", Query.parse("page // p < span").toXPath());
    assertEquals("a:has(> img)", Query.xpath("//img/parent::a").toCss());
    assertEquals(
        ".//form//input[@name=\"it's\"]",
        Query.tag("form")
            .descendant(Query.tag("input").attribute("name", "it's"))
            .toXPath(dev.elkweri.Option.RELATIVE));
    ElkweriException refusal =
        assertThrows(ElkweriException.class, () -> Query.xpath("(//p)[3]").toCss());
    assertEquals(
        List.of("untranslatable", "translate to XPath, or let `Elkweri.by` choose"),
        List.of(refusal.kind(), refusal.help().orElseThrow()));
    assertEquals("svg-name", Query.xpath("//svg").warnings().get(0).code());
  }

  @Test
  void aSpanIndexesTheJavaString() {
    String text = "p.text_is('🍵').text_equal('a')";
    dev.elkweri.Span span =
        assertThrows(ElkweriException.class, () -> Query.parse(text)).span().orElseThrow();
    assertEquals("text_equal", text.substring(span.start(), span.end()));
  }

  @Test
  void anyTextCrossesWhole() {
    String teas = "é🍵".repeat(5000);
    assertEquals(List.of(teas), Page.parse("<p>" + teas).select(Query.css("p")).texts());
    String text = "🍵 \"it's\" \\ \0 é";
    assertEquals(text, Page.parse("<p>").evaluate(Query.xpath("$t").bind("t", text)));
    assertEquals(
        List.of("🍵 '\""),
        Page.parse("<button>🍵 '\"</button>").select(Query.role("button").named("🍵 '\"")).texts());
  }

  @Test
  void aPageIsSelectedExplainedAndSuggestedFor() throws IOException {
    Page page = Page.open(Path.of("../../fixtures/shop.html"));
    Selection links = page.select(Query.css("tr")).select(Query.role("link").withoutIndex());
    assertEquals(List.of("/teas/sencha", "/teas/assam", "/teas/mate"), links.attributes("href"));
    assertEquals(Optional.empty(), links.explain());
    assertTrue(
        page.select(Query.label("name"))
            .explain()
            .orElseThrow()
            .contains("only letter case differs"));
    assertEquals("#customer", page.select(Query.label("Name")).suggest().get(0).toString());
  }

  @Test
  void eachAssertionHoldsAndFails() {
    Page page = Page.fragment("<p>Teas</p><tr><td id=a>Sencha<td id=b><b>Assam</b></tr>");
    Query cell = Query.css("td");
    Query bold = Query.css("b");
    page.assertExists(Query.css("tr")).assertCount(cell, 2).assertCount(bold, 1, 3);
    page.assertAbsent(Query.css("i"));
    page.assertText(bold, "Assam");
    page.assertTextContains(bold, "ssa");
    page.assertValues(cell, "id", List.of("a", "b"));
    page.assertHtml(bold, "<b> Assam </b>");
    page.assertContainsHtml("<td id='a'>Sencha</td>");
    page.select(cell).assertContainsHtml("<p>Teas</p>", 0);
    page.assertAria(Query.css("p"), "- paragraph: Teas");
    List<Runnable> failing =
        List.of(
            () -> page.assertExists(Query.css("i")),
            () -> page.assertAbsent(cell),
            () -> page.assertCount(cell, 3),
            () -> page.assertText(bold, "ssa"),
            () -> page.assertTextContains(bold, "Sen"),
            () -> page.assertValues(cell, "id", List.of("b", "a")),
            () -> page.assertContainsHtml("<td>Sencha</td>"),
            () -> page.assertAria(Query.css("p"), "- paragraph: Pots"));
    failing.forEach(assertion -> assertThrows(AssertionError.class, assertion::run));
    String report =
        assertThrows(AssertionError.class, () -> page.assertHtml(bold, "<b>Tea</b>")).getMessage();
    assertTrue(report.endsWith("- <b>Tea</b>\n+ <b>Assam</b>"), report);
  }

  @Test
  void aFormGivesItsDataItsSnapshotAndItsValues() {
    Page page = Page.parse("<form><input type=hidden name=q value=tea><button name=go>Go</button>");
    Selection form = page.select(Query.css("form"));
    assertEquals(List.of(Map.entry("q", "tea")), form.formData());
    assertEquals(Map.entry("go", ""), form.formData(Query.css("button")).get(1));
    assertEquals("- button \"Go\"", form.ariaSnapshot());
    assertEquals(List.of("2"), form.evaluateEach(Query.xpath("count(*)")));
    assertEquals(Optional.of("Go"), form.firstText());
  }

  @Test
  void pagesServeAnyThreadThoughTheirTreesAreDropped() {
    String filler = "<i>x</i>".repeat(40_000);
    List<Page> pages =
        IntStream.range(0, 30)
            .mapToObj(number -> Page.parseHtml("<b>" + number + "</b>" + filler))
            .collect(Collectors.toList());
    IntStream.range(0, 60)
        .parallel()
        .forEach(
            turn ->
                assertEquals(
                    List.of("" + turn % 30), pages.get(turn % 30).select(Query.css("b")).texts()));
  }
}
