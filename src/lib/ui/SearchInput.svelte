<script lang="ts">
  let {
    label,
    value = $bindable(),
    takesFocus = false
  }: { label: string; value: string; takesFocus?: boolean } = $props();
</script>

<div>
  <i class="bi bi-search muted" aria-hidden="true"></i>
  <input
    type="search"
    class="form-control"
    aria-label={label}
    placeholder={label}
    bind:value
    {@attach (input) => void (takesFocus && input.focus())}
  />
</div>

<style>
  div {
    position: relative;
  }
  i {
    position: absolute;
    top: 50%;
    left: 11px;
    translate: 0 -50%;
    font-size: 12px;
  }
  input {
    padding-left: 32px;
  }
</style>
