import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInTasks } from '../../src/tasks';
import { manifestOf } from '../../src/tasks/protocol/manifest';
import { taskPageOf } from '../support/task-page';

const pages = [
  'README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))
];
const textOf = (page) => readFileSync(page, 'utf8');

test('the page on tasks says what their declarations do. If not, run `npm run docs`', async () => {
  await expect(await taskPageOf(manifestOf(builtInTasks, '0'))).toMatchFileSnapshot(
    '../../docs/tasks.md'
  );
});

test('every link of the manual leads to a page and a heading', () => {
  const anchorsOf = (page) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')
    );
  const links = pages.flatMap((page) =>
    Array.from(
      textOf(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g),
      ([, file, anchor]) => ({
        page,
        target: file ? join(dirname(page), file) : page,
        anchor
      })
    )
  );
  expect(links.length).toBeGreaterThan(50);
  expect(
    links.filter(
      ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
    )
  ).toEqual([]);
});

test('the architecture page names the folders of src, and no others', () => {
  const foldersIn = (parent) =>
    readdirSync(join('src', parent), { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? parent + entry.name : []
    );
  const section = textOf('docs/architecture.md').split('## Folders of `src`')[1].split('\n## ')[0];
  const named = Array.from(section.matchAll(/^\| (`[^|]*)/gm), ([, cell]) =>
    cell.match(/[\w/]+/g)
  ).flat();
  expect(named.sort()).toEqual(
    [...foldersIn('').filter((name) => name !== 'lib'), ...foldersIn('lib/')].sort()
  );
});
