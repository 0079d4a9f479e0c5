DOMAIN survey {
  TEMPORAL_MODULE time = [0, 60], 100;
  PAR_TYPE EnumerationParameterType place = {Dock, Ridge, Crater};
  COMP_TYPE ConsumableResource Cell (0, 10)
  COMP_TYPE RenewableResource Bus (3)
  COMP_TYPE SingletonStateVariable Base (At(place), _Go(place)) {
    VALUE At(?here) [1, +INF] MEETS { _Go(?there); ?here != ?there; }
    VALUE _Go(?there) [8, 11] MEETS { At(?here); ?here = ?there; }
  }
  COMP_TYPE SingletonStateVariable Work (_Drill(place), Photo(place)) {
    VALUE _Drill(?site) [6, 9] MEETS { Photo(?other); }
    VALUE Photo(?site) [4, 8] MEETS { _Drill(?other); }
  }
  COMPONENT Rover {FLEXIBLE base(primitive)} : Base;
  COMPONENT Science {FLEXIBLE tasks(functional)} : Work;
  COMPONENT Battery {FLEXIBLE level(primitive)} : Cell;
  COMPONENT Power {FLEXIBLE load(primitive)} : Bus;
  SYNCHRONIZE Rover.base {
    VALUE _Go(?there) {
      drain Battery.level.CONSUMPTION(?amount); EQUALS drain; ?amount = 4;
      draw Power.load.REQUIREMENT(?load); EQUALS draw; ?load = 3;
    }
  }
  SYNCHRONIZE Science.tasks {
    VALUE _Drill(?site) {
      parked Rover.base.At(?here); DURING [0, +INF] [0, +INF] parked; ?here = ?site;
      draw Power.load.REQUIREMENT(?load); EQUALS draw; ?load = 2;
    }
    VALUE Photo(?site) { draw Power.load.REQUIREMENT(?load); EQUALS draw; ?load = 1; }
  }
}
PROBLEM survey (DOMAIN survey) {
  home <fact> Rover.base.At(?home = Dock) AT [0, 0] [1, +INF] [1, +INF];
  core <goal> Science.tasks._Drill(?site = Ridge) AT [0, +INF] [0, +INF] [0, +INF];
}
