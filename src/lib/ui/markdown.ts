import DOMPurify from 'dompurify';
import { Marked } from 'marked';

const ALLOWED_TAGS =
  'a blockquote br code del em hr li ol p pre strong table tbody td th thead tr ul'.split(' ');

const markdown = new Marked({
  renderer: {
    // An author's headings would break the page's own outline.
    heading({ tokens }) {
      return `<p><strong>${this.parser.parseInline(tokens)}</strong></p>`;
    }
  },
  // A picture would be fetched from elsewhere, so it becomes a link.
  walkTokens(token) {
    if (token.type !== 'image') return;
    const text = token.text || 'Picture';
    Object.assign(token, { type: 'link', tokens: [{ type: 'text', raw: text, text }] });
  }
});

export function renderMarkdown(text: string): DocumentFragment {
  const fragment = DOMPurify.sanitize(markdown.parse(text, { async: false }), {
    ALLOWED_TAGS,
    ALLOWED_ATTR: ['href'],
    ALLOW_DATA_ATTR: false,
    ALLOW_ARIA_ATTR: false,
    ALLOWED_URI_REGEXP: /^(https?|mailto):/i,
    RETURN_DOM_FRAGMENT: true
  }) as DocumentFragment;
  for (const link of fragment.querySelectorAll('a'))
    Object.assign(link, { target: '_blank', rel: 'noreferrer' });
  return fragment;
}
