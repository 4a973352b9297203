// How the editor's parts hear of one another.
//
// recording  another recording, or none, is open    regions    a region has changed
// loaded     the saved regions have been replaced   selection  another region is selected
// settings   labels or settings have changed        draft      a drag has moved on
// view       the stretch in view has changed        pointer    the pointer has moved
// look       the theme or a size has changed        lanes      other channels are in view
// status     the server has been polled             saving     the outbox has changed
// library    a recording or its job has changed     picture    another pattern is shown
// listing    the table lists something else         outcome    a job has ended
// refused    the server did not take an edit        playhead   the playhead has moved
// seek       the annotator has moved the playhead   scrub      an edge is about to move it
// playing    playing has started or stopped         video      the video's panel has changed
// spectrum   the spectrogram is set another way     band       a band is being drawn
// refusing   an edit is refused at once, with why    released   the proposal in hand is let go
// collection the gallery's items have changed       reconnected the server answers again
// screen     another screen shows                   study      the study in view has changed
// channels   their filters, order or scales change  reveal     this channel should be in view
// rearranged a lane was moved or zoomed by hand
// exhausted  review has nothing left to stop at
// measured   measurements or their units have changed
// plotted    another measurement is chosen          trend      its plot has changed
// whole, envelope, evidence, sound                  something to draw has come

const listeners = new Map();

export function on(names, listener) {
  for (const name of names.split(" ")) {
    listeners.set(name, [...(listeners.get(name) ?? []), listener]);
  }
}

export function emit(name, detail) {
  for (const listener of listeners.get(name) ?? []) listener(detail);
}

/** Runs `draw` at most once a frame. */
export function onFrame(names, draw) {
  let waiting = false;
  on(names, () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      draw();
    });
  });
}

/** Runs `act` once the events have paused. */
export function onPause(names, milliseconds, act) {
  let timer;
  on(names, () => {
    clearTimeout(timer);
    timer = setTimeout(act, milliseconds);
  });
}

/**
 * Wraps async `work` so that it never runs twice at once. Calls made meanwhile share one further
 * run, so the latest request is always served and the ones before it are skipped.
 */
export function oneAtATime(work) {
  let running = Promise.resolve();
  let next = null;
  return () => {
    next ??= running.then(() => {
      next = null;
      return work();
    });
    running = next.catch(() => {});
    return next;
  };
}
