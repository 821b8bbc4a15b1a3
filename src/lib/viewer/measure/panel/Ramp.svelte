<script lang="ts">
  import { featureColor } from '../object-looks';

  const stops = Array.from({ length: 9 }, (_, i) => featureColor(i / 8)).join();
</script>

<span style:background="linear-gradient(90deg, {stops})"></span>

<style>
  span {
    flex: 1 1 72px;
    min-width: 48px;
    height: 10px;
    border-radius: 2px;
  }
</style>
