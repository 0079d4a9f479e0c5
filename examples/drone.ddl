// A drone flies two surveys on a battery that lasts for one, so the plan must add a recharge.
// The charger and the ground station's heater share a supply that cannot run both.
DOMAIN drone {
  TEMPORAL_MODULE time = [0, 50], 100;

  COMP_TYPE ConsumableResource Cell (0, 10)
  COMP_TYPE RenewableResource Mains (5)

  COMP_TYPE SingletonStateVariable Flying (Parked(), _Survey()) {
    VALUE Parked() [1, +INF] MEETS { _Survey(); }
    VALUE _Survey() [10, 14] MEETS { Parked(); }
  }

  COMP_TYPE SingletonStateVariable Charging (Off(), _Charge()) {
    VALUE Off() [1, +INF] MEETS { _Charge(); }
    VALUE _Charge() [6, 9] MEETS { Off(); }
  }

  COMP_TYPE SingletonStateVariable Heating (Cold(), Warm()) {
    VALUE Cold() [1, +INF] MEETS { Warm(); }
    VALUE Warm() [20, 20] MEETS { Cold(); }
  }

  COMPONENT Battery {FLEXIBLE level(primitive)} : Cell;
  COMPONENT Supply {FLEXIBLE load(primitive)} : Mains;
  COMPONENT Drone {FLEXIBLE activity(primitive)} : Flying;
  COMPONENT Charger {FLEXIBLE activity(primitive)} : Charging;
  COMPONENT Heater {FLEXIBLE activity(primitive)} : Heating;

  SYNCHRONIZE Drone.activity {
    VALUE _Survey() { drain Battery.level.CONSUMPTION(?amount = 7); EQUALS drain; }
  }

  // A rule on PRODUCTION lets the plan add productions, and says what each one takes.
  SYNCHRONIZE Battery.level {
    VALUE PRODUCTION(?amount) {
      charge <!> Charger.activity._Charge();
      parked Drone.activity.Parked();
      EQUALS charge;
      DURING [0, +INF] [0, +INF] parked;
    }
  }

  SYNCHRONIZE Charger.activity {
    VALUE _Charge() { draw Supply.load.REQUIREMENT(?amount = 4); EQUALS draw; }
  }

  SYNCHRONIZE Heater.activity {
    VALUE Warm() { draw Supply.load.REQUIREMENT(?amount = 3); EQUALS draw; }
  }
}
