import { startEarly } from '$lib/viewer/worker/start';
import { sourceInAddress, sourceOf } from './source';

// A link with a view of its own does not want the overview.
const search = new URLSearchParams(location.search);
const typed = location.pathname === '/view' && !search.has('view') && sourceInAddress(search);
if (typed) startEarly(sourceOf(typed));
