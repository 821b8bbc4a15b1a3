<!-- @component A button that opens a list of buttons. The browser closes it on Escape or a click outside. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';

  const {
    label,
    icon = 'three-dots',
    children
  }: { label: string; icon?: string; children: Snippet } = $props();

  const id = $props.id();
  let corner = $state({ top: 0, right: 0 });

  function place({ currentTarget }: { currentTarget: HTMLElement }): void {
    const { bottom, right } = currentTarget.getBoundingClientRect();
    corner = { top: bottom + 4, right: document.documentElement.clientWidth - right };
  }

  function closeOnChoice(menu: HTMLElement): void {
    menu.addEventListener('click', () => menu.hidePopover());
  }
</script>

<IconButton {icon} {label} popovertarget={id} onclick={place} />
<div
  {id}
  popover="auto"
  class="menu"
  style:inset="{corner.top}px {corner.right}px auto auto"
  {@attach closeOnChoice}
>
  {@render children()}
</div>
