// These run in the page, where thousands of entries take seconds and not minutes.

/** Enters `values` into form number `at` through its controls, as far as the DOM alone can tell how. */
export async function enterValues({ values, at }) {
  const form = document.querySelectorAll('.settings > fieldset > .fields')[at];
  const drawn = async () => {
    for (let i = 0; i < 4; i++) await Promise.resolve();
  };
  const own = (frame, selector) =>
    [...frame.querySelectorAll(selector)].filter((each) => each.closest('[data-path]') === frame);
  const named = (frame, start) =>
    own(frame, 'button, input, select').filter((each) =>
      (each.ariaLabel ?? each.textContent).trim().startsWith(start)
    );
  const press = (element) => (element.click(), drawn());
  async function type(input, text) {
    input.value = text;
    input.dispatchEvent(new Event('input', { bubbles: true }));
    await drawn();
  }
  async function choose(select, isWanted) {
    select.selectedIndex = [...select.options].findIndex(isWanted);
    if (select.selectedIndex < 0) throw new Error(`No such choice in ${select.outerHTML}`);
    select.dispatchEvent(new Event('change', { bubbles: true }));
    await drawn();
  }
  async function find(path) {
    for (;;) {
      const frame = form.querySelector(`[data-path="${path}"]`);
      const fold = form.querySelector('details:not([open])');
      if (frame || !fold) return frame;
      await new Promise((resolve) => {
        fold.addEventListener('toggle', resolve, { once: true });
        fold.open = true;
      });
      await drawn();
    }
  }
  let spellings = 0;
  const spell = (number) =>
    [`${number}`, ` ${number} `, `${number}`.replace('.', ','), number.toExponential()][
      spellings++ % 4
    ];

  async function enterScalar(frame, value) {
    const [kind] = named(frame, 'Kind of');
    if (kind) await choose(kind, (option) => option.value === typeof value);
    const control = own(frame, 'label')[0].control;
    const word = value ? 'On' : 'Off';
    if (control.options)
      return choose(
        control,
        ({ textContent }) =>
          textContent === (value === null ? 'None' : typeof value === 'boolean' ? word : `${value}`)
      );
    if (control.type === 'checkbox') return control.checked === value || press(control);
    const [none] = named(frame, 'None for');
    if (value === null && none) return press(none);
    return type(control, typeof value === 'number' ? spell(value) : (value ?? ''));
  }

  async function enterObject(frame, path, value) {
    const [way] = named(frame, 'Choose ');
    const kinds = own(frame, 'label')[0]?.control;
    let rest = Object.entries(value);
    if (way) {
      const key =
        'identifier' in value
          ? 'identifier'
          : Object.keys(value).find((each) => /^(label|wavelength_id)$/.test(each));
      await choose(
        way,
        (option) => option.value === (key === 'identifier' ? (value.mode ?? 'label') : key)
      );
      await type(kinds, value[key]);
      rest = rest.filter(([each]) => each !== key && each !== 'mode');
    } else if (kinds) {
      const tag = rest.find(([, each]) =>
        [...kinds.options].some(({ textContent }) => textContent === each)
      );
      await choose(kinds, ({ textContent }) => textContent === tag[1]);
      rest = rest.filter((entry) => entry !== tag);
    }
    for (const [key, member] of rest) {
      const [add] = named(frame, 'Add entry');
      if (add && !(await find(`${path}.${key}`)))
        await press(add).then(() => type(named(frame, 'Name of entry').at(-1), key));
      await enter(`${path}.${key}`, member);
    }
  }

  async function enter(path, value) {
    const frame = await find(path);
    if (!frame) throw new Error(`There is no field ${path}.`);
    const use = named(frame, 'Use ').find((each) => each.type === 'checkbox');
    if (use && use.checked === (value === null)) await press(use);
    if (value === null && frame.role === 'group') return;
    if (value === null || typeof value !== 'object') return enterScalar(frame, value);
    if (!Array.isArray(value)) return enterObject(frame, path, value);
    while (!(await find(`${path}.${value.length - 1}`))) await press(named(frame, 'Add ')[0]);
    for (let extra; (extra = await find(`${path}.${value.length}`));)
      await press(named(extra, 'Remove ')[0]);
    for (const [index, item] of value.entries()) await enter(`${path}.${index}`, item);
  }

  for (const [key, value] of Object.entries(values)) await enter(key, value);
}

/** Opens every fold, and says what the form shows. */
export async function readForm() {
  for (let fold; (fold = document.querySelector('details:not([open])'));) {
    await new Promise((resolve) => {
      fold.addEventListener('toggle', () => setTimeout(resolve), { once: true });
      fold.open = true;
    });
  }
  const forms = [...document.querySelectorAll('.settings > fieldset > .fields')];
  const frames = [...document.querySelectorAll('[data-path]')];
  const controls = [
    ...document.querySelectorAll('[data-path] :is(input, select, textarea, button)')
  ];
  const nameOf = (control) =>
    (
      control.ariaLabel ??
      control.labels[0]?.textContent ??
      (control.matches('button') ? control.textContent : '')
    ).trim();
  const shown = (frame) => {
    const control = frame.querySelector(':scope > * > label')?.control;
    return control?.type === 'checkbox'
      ? control.checked
      : (control?.selectedOptions?.[0]?.textContent ?? control?.value);
  };
  return {
    shown: Object.fromEntries(
      frames.map((frame) => [
        `${forms.findIndex((form) => form.contains(frame))} ${frame.dataset.path}`,
        shown(frame)
      ])
    ),
    withoutControl: frames
      .filter((frame) => !frame.querySelector('input, select, textarea, .btn'))
      .map(({ dataset }) => dataset.path),
    unlabelled: controls.filter((control) => !nameOf(control)).map(({ outerHTML }) => outerHTML),
    jsonEditors: controls.filter((control) => control.matches('textarea')).length,
    hasFiller: document.querySelector('main').textContent.includes('Missing description')
  };
}
