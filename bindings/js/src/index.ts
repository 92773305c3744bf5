export { ElkweriError, type Span, type Warning } from "./core";
export { Page, Selection } from "./page";
export type { ElementFacts, Explanation, PageOptions, Repair, Suggestion } from "./page";
export { any, label, Query, role, tag } from "./query";
export type { Exactness, Namespaces, States, Text, TranslateOptions, Translation } from "./query";
export type { Count } from "./searchable";
