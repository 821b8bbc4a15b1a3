import { test } from './fixtures';
import { scientistsPath } from './scientists-path';

test("the scientist's path, from microscope files to measured nuclei", scientistsPath);
