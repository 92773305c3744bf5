package dev.elkweri;

/** Changes how a query is translated. */
public enum Option {
  /** Assumes nothing about the page: the translation is longer, or refused. */
  STRICT,
  /** Gives the form for searching from an element. */
  RELATIVE,
  /** Gives the form for XML documents. */
  XML
}
