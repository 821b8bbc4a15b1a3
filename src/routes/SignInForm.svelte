<script lang="ts">
  import { page } from '$app/state';
  import { AlertError } from '$lib/client/alert-error';
  import { api } from '$lib/client/browser';
  import ErrorAlert from '$lib/ui/ErrorAlert.svelte';
  import { FormErrorHandler } from '$lib/ui/form-error-handler.svelte';

  interface Props {
    byToken: boolean;
    /** The name of a provider to sign in through. */
    oauth?: string;
    /** Without this the page must stay as it is, since it holds unsaved edits. */
    onsignedin?: () => void;
  }

  const { byToken, oauth, onsignedin }: Props = $props();

  const PROVIDERS: Record<string, string | undefined> = { github: 'GitHub', google: 'Google' };

  const errors = new FormErrorHandler();
  let username = $state('');
  let secret = $state('');

  if (page.url.searchParams.get('link') === 'refused') {
    errors.handle(
      'That link is not valid for this server. Use the one that it printed when it started.'
    );
  }

  const refusal = page.url.searchParams.get('oauth');
  if (refusal) errors.handle(`Signing in did not work. The server said: “${refusal}”`);

  async function signIn(): Promise<void> {
    // A whole link is as good as the token in it.
    const inLink = /[?&]token=([^&\s]+)/.exec(secret)?.[1];
    const password = byToken ? (inLink ? decodeURIComponent(inLink) : secret.trim()) : secret;
    await api.signIn({ body: { username, password } }).catch((error: AlertError) => {
      if (error.status !== 400) throw error;
      throw new AlertError(
        byToken
          ? 'That token is not right. Copy it again.'
          : 'The email address or the password is not right.'
      );
    });
    onsignedin?.();
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    void errors.attempt(signIn);
  }
</script>

<form class="d-grid gap-3" {onsubmit}>
  {#if byToken}
    <p class="muted m-0">
      Open the link that Platework printed in your terminal, or paste it here. If someone sent you
      to this page, ask them for an account.
    </p>
  {:else}
    <label class="fw-medium">
      Email address
      <input
        class="form-control mt-1"
        type="email"
        autocomplete="username"
        required
        bind:value={username}
      />
    </label>
  {/if}
  <label class="fw-medium">
    {byToken ? 'Link or token' : 'Password'}
    <input
      class="form-control mt-1"
      type="password"
      autocomplete="current-password"
      required
      bind:value={secret}
    />
  </label>
  <ErrorAlert error={errors.alert} />
  <button class="btn btn-primary" disabled={errors.busy}>Sign in</button>
  {#if oauth}
    <a
      class="btn btn-quiet"
      href="/oauth?{new URLSearchParams({
        next: onsignedin && !refusal ? page.url.pathname + page.url.search : '/'
      })}"
      target={onsignedin ? undefined : '_blank'}
      data-sveltekit-reload
    >
      Sign in with {PROVIDERS[oauth] ?? 'your institution'}
    </a>
  {/if}
</form>
