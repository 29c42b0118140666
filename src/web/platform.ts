import * as tf from '@tensorflow/tfjs';
import { usePlatform } from '../base/platform.js';
import { BROWSER } from './browser.js';

// package.json puts this file in the place of node/platform.ts for a browser.
usePlatform({ ...BROWSER, loadTensorFlow: () => tf });
