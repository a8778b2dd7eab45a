// SPDX-License-Identifier: MIT

package hmanet;

@namespace(hmanet);
@license(MIT);
