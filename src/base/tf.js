import { platform } from './platform.js';

export const tf = platform.loadTensorFlow();
