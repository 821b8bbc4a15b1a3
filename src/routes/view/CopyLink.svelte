<!-- @component Gives the address of what is on screen, and says who can open it. -->
<script lang="ts">
  import { page } from '$app/state';
  import { hasOthers } from '$lib/contract/rights';

  const { addressOf }: { addressOf: () => string } = $props();

  const id = $props.id();
  let link = $state('');
  let isCopied = $state(false);

  async function copy(): Promise<void> {
    link = location.origin + addressOf();
    // A page that is served without TLS to another machine has no clipboard.
    isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false
    );
  }
</script>

<button class="btn btn-plain" popovertarget={id} onclick={copy}>
  <i class="bi bi-share" aria-hidden="true"></i> Copy link
</button>
<div {id} popover="auto" class="menu p-3">
  <div class="stack" style:--gap="var(--space-2)">
    <b class="fw-semibold" role="status">{isCopied ? 'Copied' : 'Copy this link'}</b>
    <input
      class="form-control form-control-sm"
      aria-label="Link"
      readonly
      value={link}
      onfocus={({ currentTarget }) => currentTarget.select()}
    />
    <p class="muted small m-0">
      It holds this very view. To point at one object, click that first.
    </p>
    <p class="muted small m-0">
      {#if hasOthers(page.data.capabilities)}
        It opens for those who have an account here, and may read this image or its project.
      {:else}
        Only you have an account here, so it opens only for you. For anyone else, save a picture
        with the camera under the image, or give them an account under Administration.
      {/if}
      {#if /^(localhost|127\.|\[::1\])/.test(location.hostname)}
        This address works only on this computer. For others, start Platework with <code
          class="text-nowrap"
        >
          --host
        </code>
        and <code class="text-nowrap">--url</code>.
      {/if}
    </p>
  </div>
</div>

<style>
  [popover] {
    inset: 52px var(--space-4) auto auto;
    width: 360px;
  }
  [popover] > :hover {
    background: none;
  }
</style>
