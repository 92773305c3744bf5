/**
 * Queries over HTML and XML. Start at {@link dev.elkweri.Query}, {@link dev.elkweri.Page} and
 * {@link dev.elkweri.Elkweri}.
 */
package dev.elkweri;
