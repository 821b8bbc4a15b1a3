/** For after a press on a button that then goes away, since the keyboard needs somewhere to go on from. */
export function focusHeading(): void {
  document.querySelector<HTMLElement>('.settings h2')?.focus({ preventScroll: true });
}
