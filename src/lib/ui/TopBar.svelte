<script lang="ts">
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';
  import logo from './logo.svg';
  import SiteMenu from './SiteMenu.svelte';

  interface Props {
    /** Where the page is, below the home page. */
    trail?: { name: string; href?: string }[];
    children?: Snippet;
  }

  const { trail = [], children }: Props = $props();

  const root = document.documentElement;
  let theme = $state(root.dataset.bsTheme);

  function switchTheme(): void {
    theme = root.dataset.bsTheme = theme === 'dark' ? 'light' : 'dark';
    // static/theme.js reads this before the first paint.
    localStorage.setItem('platework-theme', theme);
  }
</script>

<svelte:head>
  <link rel="icon" href={logo} />
  <title>{[trail.at(-1)?.name, 'Platework'].filter(Boolean).join(' · ')}</title>
</svelte:head>

<header>
  <nav aria-label="Breadcrumb">
    <a class="brand" href="/"><img src={logo} alt="" width="22" height="22" /> Platework</a>
    {#each trail as { name, href }, i (i)}
      <i class="bi bi-chevron-right muted" aria-hidden="true"></i>
      {#if href}
        <a class="muted text-truncate" {href}>{name}</a>
      {:else}
        <h1 class="text-truncate" title={name}>{name}</h1>
      {/if}
    {/each}
  </nav>
  {@render children?.()}
  <IconButton
    icon={theme === 'dark' ? 'sun' : 'moon-stars'}
    label="Switch to the {theme === 'dark' ? 'light' : 'dark'} theme"
    onclick={switchTheme}
  />
  <SiteMenu />
</header>

<style>
  header,
  nav,
  .brand {
    display: flex;
    align-items: center;
    gap: var(--space-2);
  }
  header {
    flex: 0 0 52px;
    padding: 0 var(--space-3) 0 var(--space-4);
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }
  nav {
    flex: 1;
    min-width: 0;
  }
  a {
    text-decoration: none;
  }
  a:hover {
    color: var(--text);
  }
  .brand {
    color: var(--text);
    font-size: 15px;
    font-weight: 650;
    letter-spacing: -0.01em;
  }
  i {
    font-size: 10px;
  }
  h1 {
    font-size: inherit;
    line-height: inherit;
    letter-spacing: 0;
  }
</style>
