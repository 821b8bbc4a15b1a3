<script lang="ts">
  import { api } from '$lib/client/browser';
  import { LEAST_PASSWORD_LENGTH } from '$lib/contract/accounts';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';
  import LabelledText from '$lib/ui/LabelledText.svelte';
  import SubmitForm from '$lib/ui/SubmitForm.svelte';

  const { isOwner }: { isOwner: boolean } = $props();

  const errors = new FormErrorHandler(['current_password', 'password']);
  let body = $state({ current_password: '', password: '' });

  async function submit(): Promise<string> {
    await api.changePassword({ body });
    body = { current_password: '', password: '' };
    return 'Your password is changed. Your other sign-ins and your tokens have ended.';
  }
</script>

<section class="stack" style:--gap="var(--space-3)" aria-labelledby="password">
  <h2 id="password">Password</h2>
  <SubmitForm {errors} action="Change password" {submit}>
    <LabelledText
      label="Current password"
      secret="current-password"
      hint={isOwner ? 'The token in the sign-in link works too.' : undefined}
      bind:value={body.current_password}
      error={errors.fields.current_password}
    />
    <LabelledText
      label="New password"
      secret="new-password"
      hint="At least {LEAST_PASSWORD_LENGTH} characters. A few words work well."
      bind:value={body.password}
      error={errors.fields.password}
    />
  </SubmitForm>
</section>
