//! Every number that `suggest` weighs by. `docs/locators.md` has the figures that they give.

/// How likely a way to find an element is to break. The cheapest is offered first.
pub(crate) mod cost {
    pub const TEST_ID: f64 = 0.5;
    pub const ID: f64 = 1.0;
    pub const FIELD_NAME: f64 = 1.5;
    pub const LABEL: f64 = 2.1;
    /// An address, a placeholder, an `alt`, or the value of a choice.
    pub const CONTENT_ATTRIBUTE: f64 = 2.5;
    pub const TITLE: f64 = 3.0;
    pub const XML_ATTRIBUTE: f64 = 3.0;
    pub const ADDRESS_WITH_PARAMETERS: f64 = 4.0;
    /// One that says what kind of thing the element is, such as `role` or `type`.
    pub const KIND_ATTRIBUTE: f64 = 4.0;
    pub const DATA_ATTRIBUTE: f64 = 4.2;
    /// An address or a test id with a generated part.
    pub const GENERATED: f64 = 6.0;
    pub const CLASS: f64 = 3.2;
    pub const CLASS_WITH_DIGIT: f64 = 4.5;

    /// A tag that a page has once, one of a landmark, any other, and any within a near anchor.
    pub const SINGLE_TAG: f64 = 1.0;
    pub const LANDMARK_TAG: f64 = 4.0;
    pub const TAG: f64 = 6.0;
    pub const TAG_NEAR_ANCHOR: f64 = 3.4;
    pub const ONLY_CHILD: f64 = 4.0;

    /// The text of a control or a heading, and any other.
    pub const READ_TEXT: f64 = 2.0;
    pub const TEXT: f64 = 3.5;
    pub const CONTAINER_TEXT: f64 = 7.0;
    /// A text with a date, a count or a price.
    pub const FIGURE: f64 = 9.0;
    pub const CONTAINER_FIGURE: f64 = 13.0;
    /// Above that of any other way.
    pub const POSITION: f64 = 14.0;

    // What is added to those.
    pub const DIGIT_IN_NAME: f64 = 2.5;
    pub const TEXT_IN_PIECES: f64 = 2.0;
    pub const PART_OF_TEXT: f64 = 1.5;
    pub const PART_OF_VALUE: f64 = 0.8;
    pub const WITHIN_ANCHOR: f64 = 0.5;
    pub const BY_CONTENT: f64 = 2.0;
    pub const ANY_DEPTH: f64 = 0.3;
    pub const EACH_LEVEL: f64 = 0.6;
    pub const AFTER_CAPTION: f64 = 2.0;
    pub const BESIDE_OTHER_TAG: f64 = 6.0;
    pub const BESIDE_SAME_TAG: f64 = 9.0;
    pub const UNGUARDED_POSITION: f64 = 1.0;
    /// A value costs one more for each `LENGTH_STEP` characters past `FREE_LENGTH`.
    pub const FREE_LENGTH: f64 = 30.0;
    pub const LENGTH_STEP: f64 = 25.0;
    /// How much a second mark, or an ancestor's, counts.
    pub const SHARE_OF_SECOND: f64 = 0.7;

    // The most that may be paid for each of these.
    pub const MOST_FOR_CONTAINER_GUARD: f64 = 5.0;
    pub const MOST_FOR_POSITION_ANCHOR: f64 = 6.0;
    pub const MOST_FOR_POSITION_GUARD: f64 = FIGURE;
    pub const MOST_ABOVE_BEST: f64 = 5.0;
}
