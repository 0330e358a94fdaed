// parse5 marks its Tokenizer as internal, so package.json pins the exact version. Its public parser builds a tree,
// which takes more than linear time on hostile nesting. html-links.test.ts compares the two.
import { type Token, Tokenizer } from "parse5";

export type Tag = Pick<Token.TagToken, "tagName" | "attrs" | "selfClosing">;

export interface MarkupHandler {
  /** The tokenizer is given where it must be told that an element holds text. */
  start(tag: Tag, tokenizer?: Tokenizer): void;
  /** Takes the place of `start` for an `a` whose only attribute of interest is this `href`. */
  anchor?(href: string): void;
  end?(name: string): void;
  text?(text: string): void;
  comment?(text: string): void;
}

/** Reads tokens and builds no tree, which keeps time linear and memory flat however deep the markup nests. */
export function readMarkup(markup: string, xml: boolean, handler: MarkupHandler): void {
  const onText = ({ chars }: Token.CharacterToken): void => handler.text?.(chars);
  const ignore = (): void => undefined;
  const tokenizer: Tokenizer = new Tokenizer(
    {},
    {
      onStartTag: (tag) => handler.start(tag, tokenizer),
      onEndTag: ({ tagName }) => handler.end?.(tagName),
      onEof: () => handler.end?.(""),
      onCharacter: onText,
      onWhitespaceCharacter: onText,
      onComment: ({ data }) => handler.comment?.(data),
      onNullCharacter: ignore,
      onDoctype: ignore,
    },
  );
  // This makes it read CDATA. No entity is ever defined, so none can expand or lead to a file.
  tokenizer.inForeignNode = xml;
  tokenizer.write(markup, true);
}
