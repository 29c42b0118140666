import { parentPort, workerData } from 'node:worker_threads';
import { workOn, type Job } from './tasks.js';

parentPort?.postMessage([...workOn(workerData as Job)]);
