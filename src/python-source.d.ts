/** The build and the test runner load a `.py` file as its text. */
declare module '*.py' {
  const source: string;
  export default source;
}
