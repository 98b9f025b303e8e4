/** The build and the test runner load pages and style sheets as their text. */
declare module '*.html' {
  const source: string;
  export default source;
}
declare module '*.css' {
  const source: string;
  export default source;
}
