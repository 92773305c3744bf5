package shop;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.elkweri.Page;
import dev.elkweri.Query;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jsoup.Jsoup;

/**
 * The whole job beside jsoup's, on the pages that are given, and then the memory of a long loop.
 * {@code benches/run} starts it.
 */
public final class Benchmark {
  private static final List<String> SELECTORS = List.of("title", "h1", "a[href]", "p", "img[src]");
  private static volatile Object kept;

  private Benchmark() {}

  private static Object ours(String html, List<Query> queries) {
    Page page = Page.parseHtml(html);
    return queries.stream().map(query -> page.select(query).texts()).collect(Collectors.toList());
  }

  private static Object jsoup(String html) {
    org.jsoup.nodes.Document page = Jsoup.parse(html);
    return SELECTORS.stream()
        .map(
            selector ->
                page.select(selector).stream()
                    .map(org.jsoup.nodes.Element::wholeText)
                    .collect(Collectors.toList()))
        .collect(Collectors.toList());
  }

  private static long nanoseconds(Supplier<Object> job) {
    long start = System.nanoTime();
    kept = job.get();
    return System.nanoTime() - start;
  }

  private static String resident() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith("VmRSS"))
        .findFirst()
        .orElseThrow();
  }

  public static void main(String[] files) throws IOException {
    List<Query> queries = SELECTORS.stream().map(Query::css).collect(Collectors.toList());
    double logarithms = 0;
    String smallest = null;
    for (String file : files) {
      String html = new String(Files.readAllBytes(Path.of(file)), UTF_8);
      long[] best = {Long.MAX_VALUE, Long.MAX_VALUE};
      for (int turn = 0; turn < 100; turn++) {
        best[0] = Math.min(best[0], nanoseconds(() -> ours(html, queries)));
        best[1] = Math.min(best[1], nanoseconds(() -> jsoup(html)));
      }
      logarithms += Math.log((double) best[0] / best[1]);
      smallest = smallest == null || html.length() < smallest.length() ? html : smallest;
    }
    System.out.printf(
        "the whole job in Java, our time / jsoup's: %.2f%n", Math.exp(logarithms / files.length));
    for (int count = 1; count <= 10_000; count++) {
      kept = ours(smallest, queries);
      if (count % 2500 == 0) {
        System.out.println("after " + count + " pages: " + resident());
      }
    }
    Objects.requireNonNull(kept);
  }
}
