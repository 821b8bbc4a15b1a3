#!/usr/bin/env node
import { engines } from '../../package.json';
import { requireNode } from './node-version.js';

// An old Node could not even parse the rest, so that is loaded only after this check.
requireNode(engines.node);
void import('./commands');
