<!-- @component A field that stays beside the one being looked at. -->
<script lang="ts">
  import type { PreviewRequest } from '$lib/contract/rehearsal';
  import IconButton from '$lib/ui/IconButton.svelte';
  import FieldTile from './FieldTile.svelte';
  import type { Look } from './look.svelte';
  import { Trial } from './trial.svelte';

  interface Props {
    request: PreviewRequest | undefined;
    revision: string;
    look: Look;
    name: string;
    onremove: () => void;
  }

  const { request, revision, look, name, onremove }: Props = $props();

  const trial = new Trial(
    () => request,
    () => revision
  );
</script>

<FieldTile {trial} {look} label="Pinned {name}">
  <IconButton icon="pin-angle-fill" label="Unpin {name}" onclick={onremove} />
</FieldTile>
