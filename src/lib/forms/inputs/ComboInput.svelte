<!-- @component A text input with a list of offered values, which may have colours and notes. -->
<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';
  import type { Offer } from '../offers';

  interface Props extends Omit<HTMLInputAttributes, 'value'> {
    text: string;
    offers?: Offer[];
    ontext: (text: string) => void;
  }

  const { text, offers = [], ontext, ...attributes }: Props = $props();

  const MAX_SHOWN = 100;

  const listId = $props.id();
  /** Typing narrows the list, but a value that is already there does not. */
  let opened: 'all' | 'matching' | undefined = $state();
  let active = $state(-1);

  const matches = ({ value, note }: Offer): boolean =>
    `${value} ${note ?? ''}`.toLowerCase().includes(text.toLowerCase());
  const shown = $derived(
    opened ? offers.filter((offer) => opened === 'all' || matches(offer)).slice(0, MAX_SHOWN) : []
  );
  const color = $derived(offers.find(({ value }) => value === text)?.color);

  function open(how: typeof opened): void {
    [opened, active] = [how, -1];
  }

  function pick({ value }: Offer): void {
    ontext(value);
    open(undefined);
  }

  function onkeydown(event: KeyboardEvent): void {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (by && offers.length > 0) {
      if (shown.length === 0) open('all');
      active = (Math.max(active, by < 0 ? 0 : -1) + by + shown.length) % shown.length;
    } else if (event.key === 'Enter' && shown[active]) pick(shown[active]);
    else if (event.key === 'Escape' && opened) open(undefined);
    else return;
    event.preventDefault();
  }

  const combobox = $derived(
    offers.length > 0 &&
      ({
        role: 'combobox',
        'aria-autocomplete': 'list',
        'aria-expanded': shown.length > 0,
        'aria-controls': listId,
        'aria-activedescendant': shown[active] && `${listId}-${active}`
      } as const)
  );
</script>

<div class="combo">
  {#if color}<span class="dot own" style:background="#{color}"></span>{/if}
  <input
    class="form-control"
    class:offering={combobox}
    class:colored={color}
    autocomplete="off"
    spellcheck="false"
    {...combobox}
    {...attributes}
    bind:value={() => text, (typed) => (ontext(typed), open('matching'))}
    {onkeydown}
    onclick={() => open(opened ? undefined : 'all')}
    onblur={() => open(undefined)}
  />
  {#if combobox}
    <i class="bi bi-chevron-down muted" aria-hidden="true"></i>
    <ul
      id={listId}
      class="menu"
      role="listbox"
      aria-label="Suggestions"
      tabindex="-1"
      hidden={shown.length === 0}
      onmousedown={(event) => event.preventDefault()}
    >
      {#each shown as offer, index (offer.value)}
        <li
          id="{listId}-{index}"
          role="option"
          aria-selected={index === active}
          onpointerup={() => pick(offer)}
          {@attach (item) =>
            void (index === Math.max(0, active) && item.scrollIntoView({ block: 'nearest' }))}
        >
          {#if offer.color}<span class="dot" style:background="#{offer.color}"></span>{/if}
          <span class="text-truncate">{offer.value}</span>
          <span class="muted small text-truncate ms-auto">{offer.note}</span>
        </li>
      {/each}
    </ul>
  {/if}
</div>

<style>
  .combo {
    position: relative;
    flex: 1;
    min-width: 0;
  }
  .offering {
    padding-right: 28px;
  }
  .colored {
    padding-left: 30px;
  }
  .own,
  i {
    position: absolute;
    top: 50%;
    translate: 0 -50%;
    pointer-events: none;
  }
  .own {
    left: 11px;
  }
  i {
    right: 10px;
    font-size: 11px;
  }
  .dot {
    flex: none;
    width: 12px;
    height: 12px;
    border: 1px solid var(--line-strong);
    border-radius: 50%;
  }
  ul {
    position: absolute;
    top: calc(100% + 4px);
    z-index: 5;
    width: max(100%, 230px);
    max-height: 232px;
    overflow: auto;
  }
  [aria-selected='true'] {
    background: var(--accent-soft);
  }
</style>
