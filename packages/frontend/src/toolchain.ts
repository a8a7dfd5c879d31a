export interface SourceFile {
  readonly name: string;
  readonly text: string;
}

export interface Header {
  /** The same for one file, however it is reached. */
  readonly path: string;
  readonly text: string;
}

/** What a compiler's command line and its machine give to a C file. The reader itself opens and runs nothing. */
export interface Toolchain {
  /** Each `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** A header of the user's: beside the file `from`, if one is given, or else in a folder of `-I`. */
  readonly findHeader?: (name: string, from: string | undefined) => Header | undefined;
  /** What the machine's preprocessor makes of a file, with its line markers, or why it made nothing. */
  readonly preprocess?: (file: SourceFile) => Promise<{ readonly text: string } | { readonly failure: string }>;
}
