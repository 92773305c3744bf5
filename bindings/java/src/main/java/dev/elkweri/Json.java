package dev.elkweri;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The JSON that crosses to the core and back. The jar has no dependencies, and reads only what the
 * core wrote.
 */
final class Json {
  private final String text;
  private int place;

  private Json(String text) {
    this.text = text;
  }

  /** An object of these keys and values, which may be null. */
  static Map<String, Object> of(Object... pairs) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      object.put((String) pairs[i], pairs[i + 1]);
    }
    return object;
  }

  static String write(Object value) {
    if (value instanceof Map) {
      return ((Map<?, ?>) value)
          .entrySet().stream()
              .map(entry -> write(entry.getKey()) + ":" + write(entry.getValue()))
              .collect(Collectors.joining(",", "{", "}"));
    }
    if (value instanceof List) {
      return ((List<?>) value).stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
    }
    if (!(value instanceof String)) {
      return String.valueOf(value);
    }
    String string = (String) value;
    StringBuilder out = new StringBuilder("\"");
    for (int i = 0; i < string.length(); i++) {
      char c = string.charAt(i);
      if (c < ' ') {
        out.append(String.format("\\u%04x", (int) c));
      } else {
        out.append(c == '"' || c == '\\' ? "\\" : "").append(c);
      }
    }
    return out.append('"').toString();
  }

  static Map<?, ?> read(String text) {
    return (Map<?, ?>) new Json(text).value();
  }

  static <T> List<T> objects(Object list, Function<Map<?, ?>, T> make) {
    return ((List<?>) list)
        .stream()
            .map(item -> make.apply((Map<?, ?>) item))
            .collect(Collectors.toUnmodifiableList());
  }

  static List<String> strings(Object list) {
    return ((List<?>) list)
        .stream().map(String.class::cast).collect(Collectors.toUnmodifiableList());
  }

  private Object value() {
    int start = place++;
    switch (text.charAt(start)) {
      case '"':
        return string();
      case '[':
        List<Object> list = new ArrayList<>();
        while (goesOn(']')) {
          list.add(value());
        }
        return list;
      case '{':
        Map<Object, Object> object = new HashMap<>();
        while (goesOn('}')) {
          Object key = value();
          place++;
          object.put(key, value());
        }
        return object;
      default:
        while (",]}".indexOf(text.charAt(place)) < 0) {
          place++;
        }
        String word = text.substring(start, place);
        if (word.equals("true") || word.equals("false")) {
          return word.equals("true");
        }
        if (word.equals("null")) {
          return null;
        }
        return word.matches("-?\\d+") ? (Object) Long.valueOf(word) : (Object) Double.valueOf(word);
    }
  }

  private boolean goesOn(char end) {
    char next = text.charAt(place);
    place += next == end || next == ',' ? 1 : 0;
    return next != end;
  }

  private String string() {
    StringBuilder out = new StringBuilder();
    for (int start = place; ; ) {
      char c = text.charAt(place++);
      if (c == '"') {
        String rest = text.substring(start, place - 1);
        return out.length() == 0 ? rest : out.append(rest).toString();
      }
      if (c == '\\') {
        out.append(text.substring(start, place - 1));
        char escape = text.charAt(place++);
        if (escape == 'u') {
          out.append((char) Integer.parseInt(text, place, place + 4, 16));
          place += 4;
        } else {
          int known = "bfnrt".indexOf(escape);
          out.append(known < 0 ? escape : "\b\f\n\r\t".charAt(known));
        }
        start = place;
      }
    }
  }
}
