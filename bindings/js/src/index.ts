export { ElkweriError, type Span, type Warning } from "./core";
export { Page, Selection } from "./page";
export type { ElementFacts, Explanation, PageOptions, Repair, Suggestion } from "./page";
export { label, Query, role, tag } from "./query";
export type { Namespaces, TranslateOptions, Translation } from "./query";
