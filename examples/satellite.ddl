// A satellite sends two packets to a ground station that it sees only now and then.
// After Cimatti, Micheli and Roveri, "Timelines with Temporal Uncertainty" (AAAI 2013).
DOMAIN satellite {
  TEMPORAL_MODULE time = [0, 46], 100;
  // As in the paper, timelines run to the horizon, and a token counts if it ends by then.
  BOUNDARY ends-by;

  // <u>: the environment picks how long each of these lasts.
  COMP_TYPE SingletonStateVariable Visibility (Hidden(), Visible()) {
    VALUE <u> Hidden() [10, 12] MEETS { Visible(); }
    VALUE <u> Visible() [10, 11] MEETS { Hidden(); }
  }

  COMP_TYPE SingletonStateVariable Radio (Idle(), Send1(), Send2()) {
    VALUE Idle() [1, +INF] MEETS { Send1(); Send2(); }
    VALUE Send1() [5, 5] MEETS { Idle(); }
    VALUE Send2() [5, 5] MEETS { Idle(); }
  }

  COMPONENT Satellite {FLEXIBLE orbit(primitive)} : Visibility;
  COMPONENT Communicator {FLEXIBLE radio(primitive)} : Radio;

  SYNCHRONIZE Communicator.radio {
    VALUE Send1() AS Send1-in-view {
      window Satellite.orbit.Visible();
      DURING [0, +INF] [0, +INF] window;
    }
    VALUE Send2() AS Send2-in-view {
      window Satellite.orbit.Visible();
      DURING [0, +INF] [0, +INF] window;
    }
  }
}
