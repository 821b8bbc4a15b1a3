<script lang="ts">
  import { goto } from '$app/navigation';
  import { AlertError } from '$lib/client/alert-error';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import NameForm from '$lib/ui/NameForm.svelte';
  import { viewerAddress } from '../addresses';
  import { localFiles } from '../view/local-files.svelte';

  const errors = new FormErrorHandler();

  function pick({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    void errors.attempt(() => localFiles.pick(currentTarget.files));
  }

  async function openAddress(typed: string): Promise<void> {
    if (!/^\s*(https?|s3):\/\/\S/i.test(typed))
      throw new AlertError('Paste an address that starts with https://, http:// or s3://.');
    await goto(viewerAddress(typed.trim()));
  }
</script>

<section class="d-grid gap-3">
  <h2 class="eyebrow">Or look at an OME-Zarr from elsewhere</h2>
  <NameForm
    label="Web address"
    placeholder="https://…/plate.ome.zarr"
    action="Open"
    submit={openAddress}
  />
  <div class="d-flex align-items-center gap-2">
    <span class="muted me-auto">Drop a folder or a zip on this page. Nothing is uploaded.</span>
    <label class="btn btn-quiet">
      Choose a folder<input class="visually-hidden" type="file" webkitdirectory onchange={pick} />
    </label>
    <label class="btn btn-quiet">
      Choose a zip<input class="visually-hidden" type="file" accept=".zip,.ozx" onchange={pick} />
    </label>
  </div>
  <ErrorAlert error={errors.alert} />
</section>

<style>
  label {
    position: relative;
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
  }
</style>
