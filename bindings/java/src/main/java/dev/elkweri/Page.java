package dev.elkweri;

import java.io.IOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/**
 * An HTML or XML page, for tests of rendered markup. It never changes, and serves any thread.
 *
 * <p>Its native memory is freed without any help: only the pages that were used last keep their
 * trees, and another is read again when it is needed.
 */
public final class Page extends Searchable {
  private static final Cleaner CLEANER = Cleaner.create();
  private static final AtomicLong NUMBERS = new AtomicLong();
  private final long number = NUMBERS.incrementAndGet();
  private final Object source;
  private final Map<String, Object> reading;
  private final List<Warning> warnings;

  private Page(Object source, Object... reading) {
    this.source = Objects.requireNonNull(source);
    this.reading = Json.of(reading);
    warnings = Json.objects(((Map<?, ?>) load()).get("warnings"), Warning::new);
    long freed = number;
    CLEANER.register(this, () -> Core.ask("call", "free", "page", freed));
  }

  /** Parses HTML or XML, as the content says. */
  public static Page parse(String text) {
    return new Page(text, "text", true);
  }

  /** Parses HTML, as a browser without scripts does. */
  public static Page parseHtml(String text) {
    return new Page(text, "text", true, "markup", "html");
  }

  /** Parses a part of an HTML page, in which a row or a cell needs no table. */
  public static Page fragment(String text) {
    return new Page(text, "fragment", true);
  }

  /** Parses XML. */
  public static Page parseXml(String text) {
    return new Page(text, "text", true, "markup", "xml");
  }

  /**
   * Parses XML that has the usual slips, such as a bare ampersand, with a warning for each kind.
   */
  public static Page recover(String text) {
    return new Page(text, "text", true, "markup", "xml", "recover", true);
  }

  /** Reads a file in any encoding, as HTML or XML by its name or else by its content. */
  public static Page open(Path file) throws IOException {
    return new Page(Files.readAllBytes(file), "name", file.toString());
  }

  private Object load() {
    return Core.answer(Json.of("call", "load", "page", number, "reading", reading), source)
        .get("ok");
  }

  Object ask(Object... pairs) {
    Map<String, Object> request = Json.of(pairs);
    request.put("page", number);
    try {
      while (true) {
        Map<?, ?> answer = Core.answer(request, new byte[0]);
        if (answer.containsKey("ok")) {
          return answer.get("ok");
        }
        load();
      }
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public Selection select(Query query) {
    return new Selection(this, List.of(query));
  }

  /** Returns the value of an XPath, as its {@code string()} gives it. */
  public String evaluate(Query query) {
    return (String) ask("call", "evaluate", "query", query.source());
  }

  /** Returns what may have gone wrong in reading it. */
  public List<Warning> warnings() {
    return warnings;
  }
}
