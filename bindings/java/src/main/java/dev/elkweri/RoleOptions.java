package dev.elkweri;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The options of {@link Scope#getByRole(String, RoleOptions)}, which are Playwright's. */
public final class RoleOptions {
  final Map<String, Object> set = new LinkedHashMap<>();

  /** Makes options that ask for nothing. */
  public RoleOptions() {}

  /** Asks for an accessible name. */
  public RoleOptions setName(String text) {
    set.put("name", text);
    return this;
  }

  /** The same, for a regular expression. */
  public RoleOptions setName(Pattern pattern) {
    set.put("name", Scope.argument(Wording.matching(pattern)));
    return this;
  }

  /** Asks for an accessible description. */
  public RoleOptions setDescription(String text) {
    set.put("description", text);
    return this;
  }

  /** The same, for a regular expression. */
  public RoleOptions setDescription(Pattern pattern) {
    set.put("description", Scope.argument(Wording.matching(pattern)));
    return this;
  }

  /** Compares the whole text, in its letter case. */
  public RoleOptions setExact(boolean exact) {
    set.put("exact", exact);
    return this;
  }

  /** Asks for those that are checked, or are not. */
  public RoleOptions setChecked(boolean checked) {
    set.put("checked", checked);
    return this;
  }

  /** Asks for those that are disabled, or are not. */
  public RoleOptions setDisabled(boolean disabled) {
    set.put("disabled", disabled);
    return this;
  }

  /** Asks for those that are expanded, or are not. */
  public RoleOptions setExpanded(boolean expanded) {
    set.put("expanded", expanded);
    return this;
  }

  /** Asks for those that are pressed, or are not. */
  public RoleOptions setPressed(boolean pressed) {
    set.put("pressed", pressed);
    return this;
  }

  /** Asks for those that are selected, or are not. */
  public RoleOptions setSelected(boolean selected) {
    set.put("selected", selected);
    return this;
  }

  /** Asks for a level, as of a heading. */
  public RoleOptions setLevel(int level) {
    set.put("level", level);
    return this;
  }

  /** Also finds those that are hidden. */
  public RoleOptions setIncludeHidden(boolean includeHidden) {
    set.put("includeHidden", includeHidden);
    return this;
  }
}
