/** A compiler hook that inlines every helper. TypeScript's tools cannot parse `@inline` on a function. */
export default class InlineHelpers {
  afterCompile() {
    this.binaryen.setAlwaysInlineMaxSize(2000);
  }
}
